with products as (
    {{ assortment_checked('products') }}
),

listed as (
    select
        *,
        [
            category, product_name, segment, brand, price::varchar, unit_cost::varchar, unit_space::varchar,
            storage_cost::varchar, min_units::varchar, units_per_facing::varchar, case_pack::varchar,
            is_new::varchar, is_discontinued::varchar, like_product_id, shelf_life_days::varchar
        ] as cells
    from products
)

select
    product_id,
    category,
    product_name,
    segment,
    brand,
    unit_cost,
    unit_space,
    storage_cost,
    -- Exports write 0 where a price or a count is not known.
    nullif(price, 0) as price,
    nullif(min_units, 0)::integer as min_units,
    nullif(units_per_facing, 0)::integer as units_per_facing,
    nullif(case_pack, 0)::integer as case_pack,
    coalesce(is_new, false) as is_new,
    coalesce(is_discontinued, false) as is_discontinued,
    nullif(like_product_id, product_id) as like_product_id,
    shelf_life_days,
    own_columns,
    count(*) over (partition by product_id) as times_listed
from listed
-- A warehouse table has no first row, so the fullest one wins, and a tie goes by value.
qualify row_number() over (partition by product_id order by list_count(cells) desc, cells asc, own_columns asc) = 1
