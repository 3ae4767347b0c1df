{% set backtest_ranges = ref('assortment', 'int_assortment__backtest_ranges') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set shelf_levels = ref('assortment', 'int_assortment__shelf_levels') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_weeks = ref('assortment', 'int_assortment__store_weeks') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

with tested as (
    select
        shelf_key,
        category_key,
        category,
        store_key,
        store_number,
        category_number,
        last_week
    from {{ shelves }}
    where fit = 'backtest' and is_fitted
),

-- Both fits count the same visits, but each scales the size proxy by its own weeks.
visits as (
    select
        earlier.store_key,
        week,
        earlier.visit_scale / whole.visit_scale as rescale,
        visits * rescale as week_visits
    from {{ fit_stores }} as earlier
    inner join {{ fit_stores }} as whole using (store_number)
    inner join {{ store_weeks }} as weeks on whole.store_key = weeks.store_key
    where earlier.fit = 'backtest' and whole.fit = 'plan'
),

-- Base demand says nothing about promotion weeks, so they are left out of the test and of the naive rate.
sold as (
    select
        shelf_key,
        product_number,
        sum(if(week > last_week and not is_promoted, units, 0)) as test_units,
        sum(if(week > last_week and is_promoted, week_visits, 0)) as test_promoted_visits,
        sum(if(week <= last_week and not is_promoted, units, 0)) as past_units,
        sum(if(week <= last_week and is_promoted, week_visits, 0)) as past_promoted_visits
    from {{ weekly_sales }}
    inner join tested using (store_number, category_number)
    inner join visits using (store_key, week)
    where is_listed
    group by all
),

rescales as (
    select distinct
        store_key,
        rescale
    from visits
),

rates as (
    select
        *,
        open_visits * rescale - coalesce(test_promoted_visits, 0) as test_visits,
        if(was_carried, greatest(listed_visits - coalesce(past_promoted_visits, 0), 0), 0) as past_visits,
        greatest(past_units, 0) as regular_units,
        coalesce(
            regular_units / if(past_visits > 1e-6, past_visits, null),
            sum(regular_units) over by_product / nullif(sum(round(past_visits, 6)) over by_product, 0),
            0
        ) as naive_rate,
        if(is_candidate, 1 - open_visits / all_visits, 0) as missing_share,
        coalesce(
            sum(missing_share * {{ assortment_ratio('demand', 'total_demand - demand') }}) over by_shelf,
            0
        ) as test_load
    from {{ backtest_ranges }}
    inner join tested using (shelf_key)
    inner join rescales using (store_key)
    left join sold using (shelf_key, product_number)
    window
        by_shelf as (partition by shelf_key),
        by_product as (partition by category_key, product_number)
)

select
    shelf_key,
    category,
    product_number,
    not was_carried as is_new,
    coalesce(changed_share, 0) >= 0.05 as range_changed,
    greatest(test_units, 0) as actual,
    demand * (1 + delta * test_load) * test_visits as model,
    naive_rate * test_visits as naive
from rates
inner join {{ shelf_levels }} using (shelf_key)
-- A product that was never sold, and so is only probably listed, is no test of a forecast.
where test_visits > 1e-6 * all_visits and (was_carried or test_units is not null or open_visits >= 0.999 * all_visits)
