{% set history = ref('assortment', 'stg_assortment__history') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set first_choices = ref('assortment', 'int_assortment__first_choices') %}
{% set forecasts = ref('assortment', 'int_assortment__forecasts') %}
{% set shelf_estimates = ref('assortment', 'int_assortment__shelf_estimates') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

with planned as (
    select
        shelf_key,
        store_id,
        category,
        visits
    from {{ shelf_estimates }}
),

estimated as (
    select
        shelf_key,
        product_number,
        net_units,
        purchases,
        listed_visits,
        listed_category_baskets,
        weekly_demand,
        demand_variance,
        demand_variance - unknown_season_variance as own_variance,
        demand_source,
        season,
        is_season_unknown,
        learned_factor,
        dispersion,
        is_carried,
        is_candidate
    from {{ forecasts }}
    inner join {{ first_choices }} using (shelf_key, product_number)
    inner join {{ dispersions }} using (category_key, product_number)
    left join {{ store_products }} using (shelf_key, category_key, product_number)
),

shelf_totals as (
    select
        shelf_key,
        sum(visits) as listed_visits,
        sum(category_baskets) as listed_category_baskets
    from {{ shelf_weeks }}
    group by all
),

-- A shelf with next to no sales is not fitted, and its products count as listed throughout.
unfitted as (
    select
        shelf_key,
        product_number,
        listed_visits,
        listed_category_baskets,
        greatest(sum(units), 0) as net_units,
        sum(purchases) as purchases,
        1 / sum(purchases) as demand_variance,
        'observed' as demand_source,
        true as is_carried,
        true as is_candidate
    from {{ weekly_sales }}
    inner join {{ shelves }} using (store_number, category_number)
    inner join shelf_totals using (shelf_key)
    where fit = 'plan' and not is_fitted and week >= 0
    group by shelf_key, product_number, listed_visits, listed_category_baskets
    having sum(purchases) > 0
),

all_rows as (
    select * from estimated
    union all by name
    select * from unfitted
),

estimates as (
    select
        *,
        {{ assortment_ratio('net_units', 'listed_visits') }} as observed,
        coalesce(weekly_demand * {{ assortment_setting('period_days') }} / 7 / visits, observed, 0) as first_choice
    from all_rows
    inner join planned using (shelf_key)
)

select
    store_id,
    category,
    product_id,
    visits,
    if(has_baskets, round({{ assortment_ratio('listed_category_baskets', 'listed_visits') }}, 14), null) as gamma,
    if(has_baskets, round({{ assortment_ratio('purchases', 'listed_category_baskets') }}, 14), null) as b,
    if(has_baskets, round({{ assortment_ratio('net_units', 'purchases') }}, 12), null) as q,
    round(observed, 14) as observed_demand,
    {{ assortment_significant('first_choice') }} as demand,
    {{ assortment_significant('first_choice * sqrt(demand_variance)', 4) }} as demand_se,
    demand_source,
    round(coalesce(estimates.dispersion, 1), 4) as dispersion,
    is_carried,
    is_candidate,
    round(coalesce(season, 1), 3) as season_factor,
    coalesce(estimates.is_season_unknown, false) as is_season_unknown,
    round(coalesce(learned_factor, 1), 3) as ml_factor,
    round(estimates.demand_variance, 6) as demand_variance,
    -- An unknown season would move the whole shelf, and makes no product's estimate a lucky one.
    round(estimates.own_variance, 6) as own_variance
from estimates
inner join {{ catalogue }} using (category, product_number)
cross join {{ history }}
