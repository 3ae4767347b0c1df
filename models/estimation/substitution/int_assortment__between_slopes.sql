{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set witness_weeks = ref('assortment', 'int_assortment__witness_weeks') %}

-- Among stores of one cluster and size: does what they carry sell more a visit where more is missing?
with seasons as (
    select
        *,
        sum(pull) over by_week / sum(exposure) over by_week as season
    from {{ witness_weeks }}
    where knows_visits
    window by_week as (partition by category_key, week)
),

levels as (
    select
        category_key,
        cluster_key,
        shelf_key,
        ln(sum(pull) / sum(exposure * season)) as log_level,
        ln(avg(exposure)) as log_size,
        sum(exposure * missing_load) / sum(exposure) as mean_load
    from seasons
    inner join {{ store_clusters }} using (store_key)
    group by all
    having sum(pull) > 0
),

in_cluster as (
    select
        category_key,
        cluster_key,
        mean_load,
        log_level - avg(log_level) over peers as level_gap,
        log_size - avg(log_size) over peers as size_gap,
        mean_load - avg(mean_load) over peers as load_gap
    from levels
    window peers as (partition by category_key, cluster_key)
),

-- Big stores have wide ranges and big baskets too, which must not be read as shoppers who do not substitute.
at_one_size as (
    select
        *,
        size_gap / (sum(pow(size_gap, 2)) over by_category + 1e-6) as size_weight,
        level_gap - size_weight * sum(size_gap * level_gap) over by_category as lift,
        load_gap - size_weight * sum(size_gap * load_gap) over by_category as contrast
    from in_cluster
    window by_category as (partition by category_key)
),

residuals as (
    select
        *,
        lift - contrast * sum(contrast * lift) over by_category / nullif(sum(pow(contrast, 2)) over by_category, 0)
            as residual
    from at_one_size
    window by_category as (partition by category_key)
),

scales as (
    select
        category_key,
        count(*) - count(distinct cluster_key) - 2 as freedom,
        greatest(
            sum(pow(residual, 2)) / freedom,
            sum(pow(contrast * residual, 2)) / sum(pow(contrast, 2)) * count(*) / freedom,
            1e-4
        ) * (1 + 3 / freedom) as scale
    from residuals
    group by category_key
    having freedom >= 3 and sum(pow(contrast, 2)) > 1e-9
)

select
    category_key,
    cluster_key,
    contrast * lift as score,
    pow(contrast, 2) as information,
    mean_load,
    scale
from residuals
inner join scales using (category_key)
