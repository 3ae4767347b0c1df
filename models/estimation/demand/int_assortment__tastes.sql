{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set offers = ref('assortment', 'int_assortment__offers') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_evidence = ref('assortment', 'int_assortment__store_evidence') %}
{% set store_variances = ref('assortment', 'int_assortment__store_variances') %}
{% set parameters = assortment_parameters() %}
{% set slope_precision = parameters.listing_slope_precision %}
{% set layers = assortment_layers()[1:] %}

with shelves as (
    select
        fit,
        shelf_key,
        cluster_key,
        count(*) over (partition by category_key, cluster_key) as cluster_shelves
    from {{ shelves }}
    inner join {{ store_clusters }} using (store_key)
    where is_fitted
),

rough as (
    select
        fit,
        shelf_key,
        cluster_key,
        category_key,
        product_number,
        {% for layer in layers %}
            code_{{ layer }},
        {% endfor %}
        coalesce(units, 0) as units,
        coalesce(exposure, 0) as exposure,
        usual_rate as rate,
        0::double as rate_variance,
        false as rests_on_cluster,
        coalesce(1 / (noise + store_variance * usual_rate * exposure), 0) as weight,
        -- The share of the cluster that has listed the product, leaning on the chain's as on one store.
        ln(
            (count(*) filter (where was_carried) over in_cluster + (carriers + 0.01) / chain_shelves)
            / (cluster_shelves + 1)
        ) as log_listed
    from {{ offers }}
    inner join shelves using (shelf_key)
    inner join {{ catalogue }} using (product_number)
    inner join {{ chain_products }} using (fit, category_key, product_number)
    left join {{ store_evidence }} using (shelf_key, cluster_key, category_key, product_number)
    left join {{ store_variances }} using (category_key)
    window in_cluster as (partition by category_key, product_number, cluster_key)
),

{{ assortment_rescaled('by_shelf', 'rough', 'shelf_key') }},

{{ assortment_rescaled('by_product', 'by_shelf', 'category_key, product_number') }},

-- Stores list what sells locally, so a product that a cluster seldom lists would sell less there. The slope is learned
-- from the stores that do list it. A cluster's ranges may be narrow all round, which says nothing.
listing_gaps as (
    select
        *,
        weight * rate * exposure as row_weight,
        log_listed - sum(row_weight * log_listed) over by_product / nullif(sum(row_weight) over by_product, 0)
            as listing_gap
    from by_product
    window by_product as (partition by category_key, product_number)
),

listing_contrasts as (
    select
        *,
        sum(row_weight * listing_gap) over by_shelf / nullif(sum(row_weight) over by_shelf, 0) as usual_gap,
        coalesce(listing_gap - usual_gap, 0) as contrast
    from listing_gaps
    window by_shelf as (partition by shelf_key)
),

listing_slopes as (
    select
        fit,
        (sum(weight * (units - rate * exposure) * contrast) + {{ slope_precision * parameters.prior_listing_slope }})
        / (sum(row_weight * pow(contrast, 2)) + {{ slope_precision }}) as slope
    from listing_contrasts
    group by all
),

by_listing as (
    select * replace (rate * exp({{ assortment_clip('slope', 0, 1) }} * least(contrast, 1)) as rate)
    from listing_contrasts
    inner join listing_slopes using (fit)
),

{{ assortment_rescaled('by_product_again', 'by_listing', 'category_key, product_number') }},

{{ assortment_shrunk(
    'by_cluster', 'by_product_again', 'product_number', 'cluster_key', parameters.prior_cluster_variance
) }},

{{ assortment_rescaled('by_layer_0', 'by_cluster', 'shelf_key') }},

{% for layer in layers %}
    {{ assortment_shrunk(
        'by_layer_' ~ layer, 'by_layer_' ~ (layer - 1), 'shelf_key', 'code_' ~ layer,
        parameters.prior_attribute_variance
    ) }}{{ '' if loop.last else ',' }}
{% endfor %}

select
    shelf_key,
    category_key,
    product_number,
    rate as prior_rate,
    rate_variance as prior_variance,
    rests_on_cluster,
    exp(log_listed) as cluster_listed
from by_layer_{{ layers | last }}
