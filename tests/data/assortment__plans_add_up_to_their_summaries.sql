{%- set amounts = ['space_used', 'expected_sales', 'expected_profit'] -%}

{% if assortment_can_compare(['assortment__recommendations', 'assortment__summary']) %}
    with added_up as (
        select
            store_id,
            category,
            {%- for amount in amounts %}
                sum({{ amount }}) as {{ amount }},
            {%- endfor %}
            count(*) filter (where action != 'drop') as products_recommended,
            count(*) filter (where action != 'add') as products_now,
            count(*) - count(distinct product_id) as repeats
        from {{ ref('assortment', 'assortment__recommendations') }}
        group by all
    ),

    planned as (
        select * from {{ ref('assortment', 'assortment__summary') }}
        where status in ('optimal', 'feasible')
    )

    select
        coalesce(planned.store_id, added_up.store_id) as store_id,
        coalesce(planned.category, added_up.category) as category
    from planned
    full join added_up on planned.store_id = added_up.store_id and planned.category = added_up.category
    where
        planned.products_recommended is distinct from coalesce(added_up.products_recommended, 0)
        or planned.products_now is distinct from coalesce(added_up.products_now, 0)
        or added_up.repeats > 0
        {%- for amount in amounts %}
            or abs(planned.{{ amount }} - coalesce(added_up.{{ amount }}, 0))
            > 1e-6 * (1 + abs(planned.{{ amount }}))
        {%- endfor %}
{% else %}
    select 1
    where false
{% endif %}
