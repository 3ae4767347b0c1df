with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
    where skip_reason is null
),

demand as (
    select * from {{ ref('assortment', 'assortment__demand') }}
),

named as (
    select
        category,
        store_id,
        unnest(product_ids) as product_id
    from {{ ref('assortment', 'int_assortment__rules') }}
    where rule = 'must_carry'
    union
    select
        products.category,
        what_if.store_id,
        what_if.product_id
    from {{ ref('assortment', 'stg_assortment__what_if') }} as what_if
    inner join {{ ref('assortment', 'stg_assortment__products') }} as products
        on what_if.product_id = products.product_id
),

-- A product that the user asks for takes its space even if nothing is known of its demand.
without_demand as (
    select distinct
        shelves.shelf_number,
        named.product_id
    from shelves
    inner join named on shelves.category = named.category and coalesce(named.store_id = shelves.store_id, true)
    where
        not exists (
            select 1 from demand
            where demand.store_id = shelves.store_id and demand.product_id = named.product_id
        )
)

select
    shelves.shelf_number,
    demand.product_id,
    demand.demand,
    demand.dispersion,
    demand.is_carried,
    demand.is_candidate
from shelves
inner join demand on shelves.store_id = demand.store_id and shelves.category = demand.category
union all
select
    shelf_number,
    product_id,
    0 as demand,
    1 as dispersion,
    false as is_carried,
    false as is_candidate
from without_demand
-- Stored in this order, a batch of shelves is read without scanning the others.
order by 1
