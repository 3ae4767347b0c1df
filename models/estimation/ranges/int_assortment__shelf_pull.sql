{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set range_changes = ref('assortment', 'int_assortment__range_changes') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}

{% set rounds = 2 %}

-- A product's weekly units are its share times the shelf's pull. Season, traffic and the demand that missing
-- products divert all go into the pull, so the shares are free of them.
with weeks as (
    select
        shelf_key,
        category_key,
        week,
        units
    from {{ shelf_weeks }}
    inner join {{ shelves }} using (shelf_key, category_key)
    where is_fitted
),

lives as (
    select * from {{ product_lives }}
),

changes as not materialized (
    select * from {{ range_changes }}
),

pull_0 as (
    select
        shelf_key,
        category_key,
        week,
        units as pull
    from weeks
),

{% for round in range(1, rounds + 1) %}
    {{ assortment_pull_round(round) }},
{% endfor %}

fullest as (
    select
        shelf_key,
        max(coverage) as best_coverage
    from pull_{{ rounds }}
    group by all
)

select
    shelf_key,
    category_key,
    week,
    pull,
    coverage,
    coverage > {{ assortment_thresholds().min_coverage }} * best_coverage as has_range
from pull_{{ rounds }}
inner join fullest using (shelf_key)
