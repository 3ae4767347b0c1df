-- The revenue that was counted in the input is the revenue used plus the revenue set aside.
{% if assortment_can_compare(['stg_assortment__dates', 'stg_assortment__purchases', 'stg_assortment__sales']) %}
    with totals as (
        select
            sum(revenue) as input_revenue,
            (select coalesce(sum(revenue), 0) from {{ ref('assortment', 'stg_assortment__sales') }}) as revenue_used,
            sum(if(is_in_history, 0, revenue)) + (
                select coalesce(sum(revenue), 0)
                from {{ ref('assortment', 'stg_assortment__purchases') }}
                where set_aside is not null
            ) as revenue_set_aside
        from {{ ref('assortment', 'stg_assortment__dates') }}
    )

    select * from totals
    where abs(input_revenue - revenue_used - revenue_set_aside) > 0.005 + 1e-9 * abs(input_revenue)
{% else %}
    select 1
    where false
{% endif %}
