{{ config(enabled=assortment_is_demo()) }}

select
    product_id,
    category,
    product_name,
    segment,
    brand,
    pack_size,
    price,
    unit_cost,
    unit_space,
    storage_cost,
    min_units,
    units_per_facing,
    case_pack,
    shelf_life_days,
    is_new,
    like_product_id,
    is_discontinued
from {{ assortment_demo_seed('products', ['product_id', 'like_product_id']) }}
