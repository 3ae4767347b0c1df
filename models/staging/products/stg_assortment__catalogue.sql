with products as (
    {{ assortment_input('products') }}
),

listed as (
    select
        *,
        [unpack(columns(* exclude (attributes))::varchar)] as cells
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
    attributes,
    count(*) over (partition by product_id) as times_listed
from listed
-- A warehouse table has no first row, so the fullest one wins, and a tie goes by value.
qualify row_number() over (partition by product_id order by list_count(cells) desc, cells asc, attributes asc) = 1
