{{ config(enabled=assortment_is_demo()) }}

select
    store_id,
    format,
    floor_area_m2,
    household_income
from {{ assortment_demo_seed('stores') }}
