{{ config(materialized='ephemeral') }}
{% set missing_demand = ref('assortment', 'int_assortment__missing_demand') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}

-- Among stores of one cluster and size: does what they carry sell more a visit where more is missing?
with levels as (
    select
        category_key,
        cluster_key,
        shelf_key,
        1 as weight,
        ln(avg(weekly_visits)) as size,
        ln(any_value(shelf_size)) - size as response,
        avg(range + sell_outs + promotions) as mean_missing,
        mean_missing as contrast
    from {{ missing_demand }}
    inner join {{ store_clusters }} using (store_key)
    where knows_visits and shelf_size > 0
    group by category_key, cluster_key, shelf_key
),

{{ assortment_demeaned('in_cluster', 'levels', ['size', 'response', 'contrast'], ['category_key, cluster_key']) }},

-- Big stores have wide ranges and big baskets too, which must not be read as shoppers who do not substitute.
at_one_size as (
    select
        * replace (
            {% for column in ['response', 'contrast'] %}
                {{ column }} - size * sum(size * {{ column }}) over by_category
                / (sum(pow(size, 2)) over by_category + 1e-6) as {{ column }}{{ '' if loop.last else ',' }}
            {% endfor %}
        )
    from in_cluster
    window by_category as (partition by category_key)
),

residuals as (
    select
        *,
        response - contrast * sum(contrast * response) over by_category
        / nullif(sum(pow(contrast, 2)) over by_category, 0) as residual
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
    'stores' as evidence,
    contrast * response as score,
    pow(contrast, 2) as information,
    mean_missing,
    scale
from residuals
inner join scales using (category_key)
