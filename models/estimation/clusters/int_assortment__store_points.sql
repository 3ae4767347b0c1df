{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set store_traits = ref('assortment', 'int_assortment__store_traits') %}

{% set parameters = assortment_parameters() %}

-- The typical store is weighted by trade, so that a tail of tiny stores does not set the standard.
with sizes as (
    select
        fit,
        store_key,
        store_id,
        cluster as given_cluster,
        total_receipts,
        sum(total_receipts) over (partition by fit order by total_receipts)
        >= 0.25 * sum(total_receipts) over (partition by fit) as is_above_quartile
    from {{ fit_stores }}
    inner join {{ stores }} using (store_id)
),

standards as (
    select
        fit,
        min(total_receipts) as typical_receipts
    from sizes
    where is_above_quartile
    group by all
),

roles as (
    select
        * exclude (is_above_quartile, total_receipts, typical_receipts),
        total_receipts >= {{ parameters.tiny_store_share }} * typical_receipts as is_sizeable,
        is_sizeable and row_number() over (partition by fit, is_sizeable order by md5(store_id))
        <= {{ parameters.cluster_sample }} as shapes_clusters
    from sizes
    inner join standards using (fit)
),

moments as (
    select
        fit,
        feature_kind,
        feature,
        avg(measure) as centre,
        stddev_pop(measure) as spread,
        count(*) * var_pop(measure) as variation,
        if(feature_kind = 'store', 1 / sum(variation) over (partition by fit, store_column), 1) as column_weight
    from {{ store_traits }}
    inner join roles using (store_key)
    where shapes_clusters
    group by fit, feature_kind, feature, store_column
    having spread > 1e-9 * (1 + abs(centre))
),

-- The user's columns count equally, whatever their units. Each kind of feature then gets a fixed share of the variance.
scales as (
    select
        *,
        sqrt(
            column_weight * case feature_kind
                {% for kind, weight in parameters.feature_weights.items() %}
                    when '{{ kind }}' then {{ weight }}
                {% endfor %}
            end / sum(column_weight * variation) over (partition by fit, feature_kind)
        ) as scale
    from moments
),

coordinates as (
    select
        store_key,
        list(
            round(scale * {{ assortment_clip('coalesce(measure - centre, 0)', '-3 * spread', '3 * spread') }}, 7)
            order by feature_kind, feature
        ) as point
    from roles
    inner join scales using (fit)
    left join {{ store_traits }} using (store_key, feature_kind, feature)
    group by store_key
)

select
    roles.*,
    coalesce(point, [0]) as point
from roles
left join coordinates using (store_key)
