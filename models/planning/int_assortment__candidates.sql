with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
    where skip_reason is null
),

required as (
    select
        category,
        store_id,
        unnest(product_ids) as product_id
    from {{ ref('assortment', 'int_assortment__shelf_rules') }}
    where rule = 'must_carry'
),

-- A required product takes its space even where the estimates would not offer it.
forced as (
    select distinct
        shelves.store_id,
        shelves.category,
        required.product_id,
        true as is_forced
    from shelves
    inner join required on shelves.category = required.category and coalesce(shelves.store_id = required.store_id, true)
),

-- A discontinued product is a candidate while it is carried, for the plan to drop.
offered as (
    select
        store_id,
        category,
        product_id,
        coalesce(demand, 0) as demand,
        coalesce(dispersion, 1) as dispersion,
        coalesce(demand_variance, 0) as demand_variance,
        coalesce(own_variance, 0) as own_variance,
        coalesce(is_carried, false) as is_carried,
        coalesce(is_forced or is_candidate or is_carried, false) as is_candidate
    from {{ ref('assortment', 'int_assortment__demand') }}
    full join forced using (store_id, category, product_id)
)

select
    shelves.shelf_number,
    offered.* exclude (store_id, category),
    greatest(coalesce(recent_sales, 0), 0) as recent_sales
from offered
inner join shelves using (store_id, category)
left join {{ ref('assortment', 'int_assortment__recent_sales') }} using (store_id, category, product_id)
where
    is_candidate
    or product_id in (select what_if.product_id from {{ ref('assortment', 'stg_assortment__what_if') }} as what_if)
-- Stored in this order, a batch of shelves is read without scanning the others.
order by 1
