{% if assortment_can_compare(['stg_assortment__products', 'assortment__recommendations', 'assortment__summary']) %}
    -- By the catalogue's sizes too, not just by the solver's word. Other categories were planned with earlier sizes.
    with sizes as (
        select
            product_id,
            units_per_facing,
            unit_space
        from {{ ref('assortment', 'stg_assortment__products') }}
        where {{ assortment_is_chosen() }}
    ),

    stocked as (
        select
            store_id,
            category,
            sum(greatest(space_used, ceil(units / units_per_facing) * units_per_facing * unit_space)) as space_used
        from {{ ref('assortment', 'assortment__recommendations') }}
        left join sizes using (product_id)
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
