{{ config(materialized='view') }}

select
    store_id,
    sale_date,
    basket_id,
    customer_id,
    product_id,
    category,
    quantity,
    revenue,
    on_promotion
from {{ ref('assortment', 'stg_assortment__purchases') }}
where set_aside is null
