{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with carried as not materialized (
    select
        shelf_key,
        category_key,
        cluster_key,
        product_number,
        net_units / listed_visits as observed
    from {{ store_products }}
    inner join {{ shelves }} using (shelf_key, category_key)
    inner join {{ store_clusters }} using (store_key)
    where fit = 'plan' and is_sampled and is_in_range and listed_visits > 1e-9 and {{ assortment_is_chosen() }}
),

widest as (
    select
        shelf_key,
        sum(observed) as whole_demand
    from carried
    group by shelf_key, category_key, cluster_key
    qualify row_number() over (partition by category_key, cluster_key order by count(*) desc, shelf_key asc) = 1
),

reference_range as (
    select
        category_key,
        cluster_key,
        product_number,
        observed as in_widest,
        whole_demand
    from carried
    inner join widest using (shelf_key)
),

-- The paper's estimator: what a store sells beyond the widest store, over what the widest sells of the rest.
by_store as (
    select
        category_key,
        cluster_key,
        {{ assortment_ratio('sum(observed - in_widest)', 'any_value(whole_demand) - sum(in_widest)') }} as pairwise
    from carried
    inner join reference_range using (category_key, cluster_key, product_number)
    group by shelf_key, category_key, cluster_key
),

by_cluster as (
    select
        category_key,
        cluster_key,
        round(median(pairwise), 3) as delta_pairwise
    from by_store
    group by all
)

select
    category,
    cluster_id,
    delta,
    delta_low,
    delta_high,
    delta_source,
    delta_pairwise
from {{ deltas }}
left join by_cluster using (category_key, cluster_key)
where {{ assortment_is_chosen() }}
{{ assortment_keep_other_categories() }}
