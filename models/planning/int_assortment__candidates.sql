with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
    where skip_reason is null
),

-- A discontinued product is a candidate while it is carried, for the plan to drop.
demand as (
    select
        store_id,
        category,
        product_id,
        demand,
        planning_dispersion as dispersion,
        is_carried,
        is_candidate or is_carried as is_candidate
    from {{ ref('assortment', 'int_assortment__demand') }}
    where is_candidate or is_carried or product_id in (
        select what_if.product_id from {{ ref('assortment', 'stg_assortment__what_if') }} as what_if
    )
),

required as (
    select
        category,
        store_id,
        unnest(product_ids) as product_id
    from {{ ref('assortment', 'int_assortment__rules') }}
    where rule = 'must_carry'
),

-- A required product takes its space even where the estimates would not offer it.
forced as (
    select distinct
        shelves.shelf_number,
        required.product_id,
        coalesce(demand.demand, 0) as demand,
        coalesce(demand.dispersion, 1) as dispersion
    from shelves
    inner join required on shelves.category = required.category and coalesce(shelves.store_id = required.store_id, true)
    left join demand on shelves.store_id = demand.store_id and required.product_id = demand.product_id
    where demand.is_candidate is not true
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
anti join forced on shelves.shelf_number = forced.shelf_number and demand.product_id = forced.product_id
union all
select
    *,
    false as is_carried,
    true as is_candidate
from forced
-- Stored in this order, a batch of shelves is read without scanning the others.
order by 1
