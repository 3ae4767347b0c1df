{% set history = ref('assortment', 'stg_assortment__history') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set parameters = assortment_parameters() %}

with totals as (
    select
        fit,
        store_id,
        store_number,
        any_value(last_week + 1) as weeks,
        if(any_value(is_training), {{ parameters.training_rows }}, {{ parameters.backtest_rows }}) as rows_allowed,
        -- The size proxy is the mean day of the fit's own weeks.
        if(any_value(has_baskets or has_traffic), sum(visits), sum(units)) as total_visits,
        sum(receipts) as total_receipts,
        count(*) filter (where is_open) as open_days,
        max(sale_date) - max(sale_date) filter (where is_open) as closed_days,
        case
            when sum(visits * is_counted::integer) >= 0.9 * sum(visits) then 'traffic'
            when any_value(has_baskets) then 'baskets'
            else 'proxy'
        end as visits_source
    from {{ store_days }}
    inner join {{ fits }} on week <= last_week
    cross join {{ history }}
    group by fit, store_id, store_number
    having sum(receipts) > 0 and sum(visits) > 0
),

size as (
    select count(distinct hash(store_number, product_number)) as store_products
    from {{ weekly_sales }}
    where week >= 0
),

-- The earlier fits of a large chain take a sample of its stores.
sampled as (
    select * exclude (weeks, rows_allowed)
    from totals
    qualify
        fit = 'plan'
        or row_number() over (partition by fit order by md5(store_id)) <= greatest(
            {{ parameters.fit_stores }},
            count(*) over (partition by fit) * rows_allowed / (select store_products from size) / weeks
        )
)

select
    row_number() over (order by fit desc, store_number asc)::integer as store_key,
    *
from sampled
