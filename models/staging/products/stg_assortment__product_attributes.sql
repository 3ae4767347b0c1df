with cells as (
    {{ assortment_own_cells('products', ref('assortment', 'stg_assortment__catalogue'), 'product_id') }}
)

select
    product_id,
    name as attribute,
    cell as attribute_value
from cells
where cell is not null
