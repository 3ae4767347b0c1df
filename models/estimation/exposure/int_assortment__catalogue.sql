{% set products = ref('assortment', 'stg_assortment__products') %}

select
    product_id,
    category,
    row_number() over (order by category, product_id)::integer as product_number,
    dense_rank() over (order by category)::integer as category_number
from {{ products }}
