{% set products = ref('assortment', 'stg_assortment__products') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set fit_sales = ref('assortment', 'int_assortment__fit_sales') %}
{% set forecasts = ref('assortment', 'int_assortment__forecasts') %}
{% set outcomes = ref('assortment', 'int_assortment__outcomes') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set parameters = assortment_parameters() %}
{% set windows = {'week': 7, 'month': 28, 'quarter': 91, 'year': 364} %}

with fits as (
    select * from {{ fits }}
    where (is_training or fit = 'plan') and (select bool_or(is_training) from {{ fits }})
),

shelves as (
    select
        shelf_key,
        fits.*
    from {{ shelves }}
    inner join fits using (fit)
),

recent as (
    select
        shelf_key,
        product_number,
        {% for name, days in windows.items() %}
            sum(if(last_week - week < {{ assortment_weeks(days) }}, base_units, 0)) * 7
            / any_value(least({{ assortment_weeks(days) }}, last_week + 1) * week_days) as {{ name }}_rate,
        {% endfor %}
        count(*) filter (where (last_week - week) * week_days < {{ parameters.recent_days }}) * any_value(week_days)
        / {{ parameters.recent_days }} as selling_share,
        count(lift) / count(*) as promoted_share,
        median(base_units) * 7 / any_value(week_days) as usual_rate,
        stddev_samp(base_units) / avg(base_units) as unevenness,
        min((last_week - week) * week_days) as days_silent,
        least(max((last_week - week) * week_days), {{ parameters.trend_days }}) as days_sold
    from {{ fit_sales }}
    inner join fits using (fit)
    where week >= 0 and base_units > 0
    group by all
),

prices as (
    select
        product_number,
        price / nullif(median(price) over (partition by category), 0) as relative_price
    from {{ catalogue }}
    inner join {{ products }} using (product_id, category)
),

-- Every feature is a ratio or a rate, so that it means the same in each category and at each cut.
described as (
    select
        shelf_key,
        product_number,
        fit = 'plan' as is_plan,
        last_week,
        -- What a store has dropped and may add again is forecast like any add: by how it does if it comes back.
        is_carried or coalesce(days_silent < {{ parameters.recent_days }} and not is_candidate, false)
            as is_established,
        forecast,
        forecast_if_sold,
        forecast_if_sold / nullif(sum(if(is_carried, forecast, 0)) over by_shelf, 0) as shelf_share,
        {% for name in windows %}
            {{ name }}_rate / forecast_if_sold as own_{{ name }},
            sum({{ name }}_rate) over in_chain / nullif(sum(if(was_carried, forecast_if_sold, 0)) over in_chain, 0)
                as chain_{{ name }},
        {% endfor %}
        selling_share,
        promoted_share,
        usual_rate / forecast_if_sold as own_usual,
        unevenness,
        days_silent,
        days_sold,
        is_carried::integer as in_range,
        prior_ratio,
        product_trend,
        relative_variance,
        units_an_occasion,
        relative_price,
        cluster_listed,
        carriers / chain_shelves as chain_listed,
        carriers_now / nullif(carriers, 0) as chain_kept,
        count(*) filter (where days_sold < {{ parameters.test_days }}) over in_chain
        / nullif(carriers, 0) as chain_newly_listed,
        min(days_silent) over in_chain as chain_days_silent,
        max(days_sold) over in_chain as chain_days_sold,
        avg(is_carried::integer) over by_shelf as shelf_breadth
    from {{ forecasts }}
    inner join shelves using (shelf_key)
    inner join {{ chain_products }} using (fit, category_key, product_number)
    inner join prices using (product_number)
    left join recent using (shelf_key, product_number)
    where forecast_if_sold > 0 and demand_source != 'attributes'
    window
        by_shelf as (partition by shelf_key),
        in_chain as (partition by category_key, product_number)
)

-- Without a listing, a product shows that it has come by its first sale, so only the weeks after that are a fair test.
-- Nor can anything excuse the silence of an established one.
select
    described.*,
    if(has_listing or is_established, units, later_units) as actual,
    case
        when has_listing then exposure
        when is_established then exposure + shelf_weeks - listed_weeks
        else later_exposure
    end as weeks
from described
left join {{ outcomes }} using (shelf_key, product_number)
where is_plan or weeks > 0
