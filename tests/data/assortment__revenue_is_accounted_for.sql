-- The revenue that was counted in the input is the revenue used plus the revenue set aside.
{% if assortment_can_compare([
    'stg_assortment__store_days', 'stg_assortment__dates', 'stg_assortment__purchases', 'stg_assortment__sales'
]) %}
    with inputs as (
        select
            sum(store_days.revenue) as input_revenue,
            sum(if(dates.is_in_history and store_days.excluded_as is null, 0, store_days.revenue)) as never_a_line
        from {{ ref('assortment', 'stg_assortment__store_days') }} as store_days
        left join {{ ref('assortment', 'stg_assortment__dates') }} as dates on store_days.sale_date = dates.sale_date
    ),

    totals as (
        select
            input_revenue,
            (select coalesce(sum(revenue), 0) from {{ ref('assortment', 'stg_assortment__sales') }}) as revenue_used,
            never_a_line + (
                select coalesce(sum(revenue), 0)
                from {{ ref('assortment', 'stg_assortment__purchases') }}
                where set_aside is not null
            ) as revenue_set_aside
        from inputs
    )

    select * from totals
    where abs(input_revenue - revenue_used - revenue_set_aside) > 0.005 + 1e-9 * abs(input_revenue)
{% else %}
    select 1
    where false
{% endif %}
