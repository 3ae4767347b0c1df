{% set store_evidence = ref('assortment', 'int_assortment__store_evidence') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}
{% set change = ['evidence.recent_units', 'recent_exposure', 'earlier_units', 'earlier_exposure'] %}

with peers as (
    select
        category_key,
        evidence.units,
        noise,
        evidence.exposure * shelf_size as size,
        size / sum(size) over in_cluster as leverage,
        leverage * sum(evidence.units) over in_cluster as usual,
        1 - size / sum(size) over in_chain as chain_freedom,
        {{ assortment_change_statistic(*change) }} as change,
        {{ assortment_change_scale(*change) }} as change_scale
    from {{ store_evidence }} as evidence
    inner join {{ store_products }} using (shelf_key, category_key, product_number)
    where is_sampled and size > 1e-9
    window
        in_cluster as (partition by cluster_key, category_key, product_number),
        in_chain as (partition by category_key, product_number)
),

-- Products that sell next to nothing are left out: those that happened to sell are more likely to have a row.
errors as (
    select
        *,
        if(leverage < 0.9 and usual >= 2 * noise, usual, null) as taste_size,
        pow(units - usual, 2) / greatest(1 - leverage, 0.1) as taste_error,
        if(chain_freedom > 0.1 and change_scale >= noise, change_scale, null) as drift_size,
        change / greatest(chain_freedom, 0.1) as drift_error
    from peers
)

select
    category_key,
    {{ assortment_clip(
        assortment_excess_variance('taste_error', 'noise * taste_size', 'pow(taste_size, 2)', parameters.prior_store_variance),
        0.0025, 2
    ) }} as store_variance,
    {{ assortment_excess_variance('drift_error', 'noise', 'drift_size', parameters.prior_store_drift) }} as store_drift
from errors
group by category_key
