{% set backtest_forecasts = ref('assortment', 'int_assortment__backtest_forecasts') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}

with test_days as (
    select
        min(sale_date) as test_start,
        max(sale_date) as test_end
    from {{ calendar }}
    where week > (
        select max(last_week) from {{ fit_stores }}
        where fit = 'backtest'
    )
),

scoped as (
    select
        *,
        unnest(['all', if(range_changed, 'range_changed', 'range_unchanged'), if(is_new, 'new_to_store', null)])
            as scope
    from {{ backtest_forecasts }}
)

select
    category,
    scope,
    test_start,
    test_end,
    count(*) as store_products,
    round(sum(actual), 3) as actual_units,
    round(sum(abs(model - actual)) / nullif(sum(actual), 0), 4) as model_error,
    round(sum(abs(naive - actual)) / nullif(sum(actual), 0), 4) as naive_error,
    round(sum(model) / nullif(sum(actual), 0) - 1, 4) as model_bias,
    round(sum(naive) / nullif(sum(actual), 0) - 1, 4) as naive_bias
from scoped
cross join test_days
where scope is not null
group by rollup(test_start, test_end, scope, category)
having grouping(scope) = 0
