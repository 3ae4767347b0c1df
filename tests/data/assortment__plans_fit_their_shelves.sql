{% if assortment_can_compare(['assortment__recommendations', 'assortment__summary']) %}
    with stocked as (
        select
            store_id,
            category,
            -- From the catalogue, and not from what the solver says that it used.
            sum(greatest(space_used, facings * units_per_facing * unit_space)) as space_used
        from {{ ref('assortment', 'assortment__recommendations') }}
        inner join {{ ref('assortment', 'stg_assortment__products') }} using (category, product_id)
        group by all
    )

    select
        shelves.store_id,
        shelves.category,
        shelves.capacity,
        stocked.space_used
    from {{ ref('assortment', 'assortment__summary') }} as shelves
    inner join stocked on shelves.store_id = stocked.store_id and shelves.category = stocked.category
    where not coalesce(stocked.space_used <= shelves.capacity * (1 + 1e-8), false)
{% else %}
    select 1
    where false
{% endif %}
