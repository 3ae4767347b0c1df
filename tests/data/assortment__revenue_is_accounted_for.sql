-- The revenue that the reader counted in the input is the revenue used plus the revenue set aside.
with facts as (
    {{ assortment_input('facts') }}
),

totals as (
    select
        input_revenue,
        (select coalesce(sum(revenue), 0) from {{ ref('assortment', 'stg_assortment__sales') }}) as revenue_used,
        revenue_outside_history + (
            select coalesce(sum(revenue), 0)
            from {{ ref('assortment', 'stg_assortment__purchases') }}
            where set_aside is not null
        ) as revenue_set_aside
    from facts
)

select * from totals
where abs(input_revenue - revenue_used - revenue_set_aside) > 0.005 + 1e-9 * abs(input_revenue)
