{{ config(materialized='view') }}

with typed as (
    {{ assortment_typed(
        'sales',
        text=['store_id', 'product_id', 'category', 'product_name'],
        dates=['sale_date'],
        numbers=['quantity', 'revenue', 'cost'],
        yes_or_no=['on_promotion'],
        as_given=['basket_id', 'customer_id'],
    ) }}
)

select * from typed
