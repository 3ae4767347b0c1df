{% set products = ref('assortment', 'stg_assortment__products') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_points = ref('assortment', 'int_assortment__store_points') %}
{% set store_traits = ref('assortment', 'int_assortment__store_traits') %}

with traits as (
    select
        cluster_id,
        feature_kind,
        feature,
        store_column != feature as is_level,
        shown,
        measure
    from {{ store_traits }}
    inner join {{ store_points }} using (store_key)
    inner join {{ store_clusters }} using (store_key)
    where fit = 'plan' and (is_sizeable or cluster_source = 'given')
),

chain as (
    select
        feature_kind,
        feature,
        avg(shown) as chain_value,
        avg(measure) as centre,
        stddev_pop(measure) as spread
    from traits
    group by all
    having spread > 1e-9 * (1 + abs(centre))
),

contrasts as (
    select
        cluster_id,
        feature_kind,
        feature,
        is_level,
        {{ assortment_significant('avg(shown)', 6) }} as cluster_value,
        {{ assortment_significant('any_value(chain_value)', 6) }} as overall_value,
        round(avg((measure - centre) / spread), 3) as z_score
    from traits
    inner join chain using (feature_kind, feature)
    group by cluster_id, feature_kind, feature, is_level
    having z_score != 0
    -- Products are many, and would crowd out the rest.
    qualify row_number() over (partition by cluster_id, feature_kind order by abs(z_score) desc, feature asc) <= 5
),

sizes as (
    select
        cluster_id,
        count(*) as stores,
        count(*) over () as clusters
    from {{ store_clusters }}
    inner join {{ store_points }} using (store_key)
    where fit = 'plan'
    group by cluster_id
)

select
    cluster_id,
    stores,
    row_number() over (partition by cluster_id order by abs(z_score) desc, feature_kind asc, feature asc) as rank,
    feature_kind,
    feature,
    cluster_value,
    overall_value as chain_value,
    z_score,
    case
        when feature_kind = 'product'
            then format('{} sells {:.2f} times as well as in the chain', product_name, cluster_value / overall_value)
        when feature_kind = 'category'
            then format('{} is {:.1f}% of units, against {:.1f}%', feature, 100 * cluster_value, 100 * overall_value)
        when is_level
            then format('{} in {:.0f}% of stores, against {:.0f}%', feature, 100 * cluster_value, 100 * overall_value)
        when abs(overall_value) >= 100
            then format('{} is {:,.0f}, against {:,.0f}', feature, cluster_value, overall_value)
        else format('{} is {:.3g}, against {:.3g}', feature, cluster_value, overall_value)
    end as description
from contrasts
inner join sizes using (cluster_id)
left join {{ products }} on feature_kind = 'product' and feature = product_id
where clusters > 1
qualify rank <= 10
