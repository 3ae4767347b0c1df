{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set group_shares = ref('assortment', 'int_assortment__group_shares') %}
{% set offers = ref('assortment', 'int_assortment__offers') %}
{% set seasons = ref('assortment', 'int_assortment__seasons') %}
{% set shelf_switching = ref('assortment', 'int_assortment__shelf_switching') %}
{% set store_evidence = ref('assortment', 'int_assortment__store_evidence') %}
{% set store_variances = ref('assortment', 'int_assortment__store_variances') %}
{% set tastes = ref('assortment', 'int_assortment__tastes') %}
{% set trends = ref('assortment', 'int_assortment__trends') %}
{% set parameters = assortment_parameters() %}

-- The gamma-Poisson posterior of the store's own rate after the earlier weeks. It may then drift, and the recent weeks
-- have their say.
with own_rates as (
    select
        shelf_key,
        category_key,
        product_number,
        prior_rate,
        prior_variance,
        rests_on_cluster,
        cluster_listed,
        units / noise as own_purchases,
        coalesce(store_variance, {{ parameters.prior_store_variance }}) as own_variance,
        coalesce(store_drift, {{ parameters.prior_store_drift }}) as own_drift,
        own_variance * coalesce(prior_rate * exposure / noise, 0) as evidence,
        1 + own_variance * coalesce(earlier_units / noise, 0) as earlier_shape,
        prior_rate * earlier_shape / (1 + own_variance * coalesce(prior_rate * earlier_exposure / noise, 0))
            as earlier_rate,
        own_variance / earlier_shape + if(earlier_exposure > 0, own_drift, 0) as earlier_variance,
        1 + earlier_variance * coalesce(recent_units / noise, 0) as recent_shape,
        earlier_rate * recent_shape / (1 + earlier_variance * coalesce(earlier_rate * recent_exposure / noise, 0))
            as own_rate,
        earlier_variance / recent_shape + own_drift + prior_variance / pow(1 + evidence, 2) as store_error
    from {{ tastes }}
    left join {{ store_evidence }} using (shelf_key, category_key, product_number)
    left join {{ store_variances }} using (category_key)
),

-- Stores tend to lack what would not sell there. How products did where they were brought in measures by how much.
-- A product counts for one at most, and a category leans on the chain, and that on the prior.
introductions as (
    select
        fit,
        category_key,
        coalesce(sum(own_variance * own_purchases / (1 + evidence)) filter (where is_telling), 0) as actual,
        coalesce(sum(evidence / (1 + evidence)) filter (where is_telling), 0) as usual
    from (
        select
            *,
            was_introduced and carriers >= {{ parameters.add_stores }} as is_telling
        from own_rates
        inner join {{ offers }} using (shelf_key, category_key, product_number)
        inner join {{ chain_products }} using (category_key, product_number)
    )
    group by all
),

add_ratios as (
    select
        category_key,
        (sum(actual) over by_chain + {{ parameters.prior_adds }} * {{ parameters.prior_add_ratio }})
        / (sum(usual) over by_chain + {{ parameters.prior_adds }}) as chain_ratio,
        least((actual + {{ parameters.prior_adds }} * chain_ratio) / (usual + {{ parameters.prior_adds }}), 1)
            as add_ratio
    from introductions
    window by_chain as (partition by fit)
),

range_today as (
    select
        shelf_key,
        product_number,
        0 as week,
        is_carried::integer as presence
    from {{ offers }}
    semi join {{ shelf_switching }} using (shelf_key)
),

{{ assortment_missing_by_layer('range_today', group_shares) }},

today as (
    select
        shelf_key,
        product_number,
        {{ assortment_switching_uplift() }} as uplift
    from missing_by_layer
    inner join {{ shelf_switching }} using (shelf_key)
),

{% for kind, key in {'category': 'category_key', 'shelf': 'shelf_key', 'product': 'product_number'}.items() %}
    {{ kind }}_trends as (
        select
            category_key,
            {% if kind != 'category' %}
                member as {{ key }},
            {% endif %}
            trend as {{ kind }}_trend,
            drift_variance + sampling_variance as {{ kind }}_error
        from {{ trends }}
        where kind = '{{ kind }}'
    ){{ '' if loop.last else ',' }}
{% endfor %}

select
    shelf_key,
    category_key,
    product_number,
    was_carried,
    is_carried,
    is_candidate,
    -- If the odds of listing a product rise with its local demand, its carriers outsell the rest by exp(variance).
    own_rate * if(was_carried, 1, add_ratio * exp(-least(own_variance, {{ parameters.most_selection }})))
        as store_rate,
    coalesce(category_trend, 1) * coalesce(shelf_trend, 1) * coalesce(product_trend, 1) as trend,
    coalesce(plan_season, 1) as season,
    round(store_rate * trend * season * coalesce(uplift, 1), 9) as forecast_if_sold,
    if(has_stopped and was_carried, 0, forecast_if_sold) as forecast,
    store_error + coalesce(category_error, 0) + coalesce(shelf_error, 0)
    + coalesce(product_error, 0)
    + coalesce(season_variance, {{ parameters.unknown_season_variance }}) as relative_variance,
    cluster_listed,
    prior_rate / nullif(store_rate, 0) as prior_ratio,
    coalesce(product_trend, 1) as product_trend,
    is_season_unknown,
    if(season_variance is null, {{ parameters.unknown_season_variance }}, 0) as unknown_season_variance,
    case
        when is_unsold and (is_new or not was_carried) then 'attributes'
        when evidence >= 1 or (was_carried and carriers = 1) then 'store'
        when rests_on_cluster then 'cluster'
        else 'chain'
    end as demand_source
from {{ offers }}
inner join own_rates using (shelf_key, category_key, product_number)
inner join {{ chain_products }} using (category_key, product_number)
inner join add_ratios using (category_key)
left join category_trends using (category_key)
left join shelf_trends using (category_key, shelf_key)
left join product_trends using (category_key, product_number)
left join {{ seasons }} using (category_key, product_number)
left join today using (shelf_key, product_number)
