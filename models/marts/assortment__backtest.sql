{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set forecasts = ref('assortment', 'int_assortment__forecasts') %}
{% set outcomes = ref('assortment', 'int_assortment__outcomes') %}
{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}

with tested as (
    select
        shelf_key,
        category
    from {{ shelves }}
    inner join {{ fits }} using (fit)
    where is_backtest
),

test_days as (
    select
        min(sale_date) as test_start,
        max(sale_date) as test_end
    from {{ calendar }}
    inner join {{ fits }} on is_backtest and week > last_week
),

-- Demand at the regular price says nothing about promotion weeks, so they are left out of the test and the naive rate.
past as (
    select
        shelf_key,
        product_number,
        sum(if(promotion_lift = 1, units, 0)) as past_units,
        sum(if(promotion_lift = 1, open_weeks * listed_share * in_stock_share, 0)) as past_weeks,
        sum(open_weeks * listed_share) as past_listed_weeks
    from {{ product_weeks }}
    semi join tested using (shelf_key)
    inner join {{ shelf_weeks }} using (shelf_key, week)
    group by all
),

-- A store's size is what its range sold in a week.
sized as (
    select
        *,
        sum(past_units) over by_shelf / nullif(max(past_weeks) over by_shelf, 0) as shelf_size,
        coalesce(past_listed_weeks / max(past_listed_weeks) over by_shelf, 0) as past_share,
        abs(coalesce(listed_weeks / shelf_weeks, 0) - past_share) as listing_change
    from {{ forecasts }}
    inner join tested using (shelf_key)
    inner join {{ outcomes }} using (shelf_key, product_number)
    left join past using (shelf_key, product_number)
    window by_shelf as (partition by shelf_key)
),

compared as (
    select
        category,
        was_carried,
        regular_weeks,
        regular_units as actual,
        forecast * regular_weeks as model,
        regular_weeks * coalesce(
            past_units / nullif(past_weeks, 0),
            shelf_size * sum(past_units) over by_product / nullif(sum(past_weeks * shelf_size) over by_product, 0),
            0
        ) as naive,
        coalesce(sum(listing_change * forecast) over by_shelf >= 0.05 * sum(forecast) over by_shelf, false)
            as range_changed
    from sized
    window
        by_shelf as (partition by shelf_key),
        by_product as (partition by category_key, product_number)
),

scoped as (
    select
        *,
        unnest(['all', if(range_changed, 'range_changed', 'range_unchanged'), if(was_carried, null, 'new_to_store')])
            as scope
    from compared
    where regular_weeks > 0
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
