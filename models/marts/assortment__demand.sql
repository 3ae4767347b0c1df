{% set history = ref('assortment', 'stg_assortment__history') %}
{% set what_if = ref('assortment', 'stg_assortment__what_if') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set recleared_demand = ref('assortment', 'int_assortment__recleared_demand') %}
{% set shelf_estimates = ref('assortment', 'int_assortment__shelf_estimates') %}
{% set store_demand = ref('assortment', 'int_assortment__store_demand') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with planned as (
    select
        shelf_key,
        store_id,
        category,
        visits
    from {{ shelf_estimates }}
),

estimates as (
    select
        *,
        if(was_carried, {{ assortment_ratio('net_units', 'listed_visits') }}, null) as observed,
        coalesce(recleared_demand, demand, observed, 0) as first_choice
    from {{ store_products }}
    inner join planned using (shelf_key)
    inner join {{ catalogue }} using (product_number, category)
    left join {{ store_demand }} using (shelf_key, product_number)
    left join {{ recleared_demand }} using (shelf_key, product_number)
    left join {{ dispersions }} using (category_key, product_number)
    where was_carried or is_candidate or product_id in (select product_id from {{ what_if }})
)

select
    store_id,
    category,
    product_id,
    visits,
    if(has_baskets and was_carried, round({{ assortment_ratio('listed_category_baskets', 'listed_visits') }}, 14), null)
        as gamma,
    if(has_baskets and was_carried, round({{ assortment_ratio('purchases', 'listed_category_baskets') }}, 14), null)
        as b,
    if(has_baskets, round({{ assortment_ratio('net_units', 'purchases') }}, 12), null) as q,
    round(observed, 14) as observed_demand,
    {{ assortment_significant('first_choice') }} as demand,
    {{ assortment_significant('first_choice * coalesce(relative_error, pow(greatest(purchases, 1), -0.5))', 4) }}
        as demand_se,
    coalesce(estimates.demand_source, 'observed') as demand_source,
    round(coalesce(estimates.dispersion, 1), 4) as dispersion,
    is_carried,
    coalesce(estimates.is_candidate, is_carried) as is_candidate
from estimates
cross join {{ history }}
{{ assortment_keep_other_categories() }}
