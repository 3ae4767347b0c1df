{{ config(enabled=assortment_is_demo()) }}

select * exclude (daily_visits, taste, range_share)
from {{ assortment_demo_seed('stores') }}
