with trials as (
    select features from {{ ref('assortment', 'int_assortment__corrections') }}
    union all
    select features from {{ ref('assortment', 'int_assortment__new_products') }}
),

entries as (
    select unnest(features, recursive := true)  -- noqa: AL03
    from trials
    where {{ ('product_scores' not in assortment_setting('skip')) | lower }}
)

select
    basis,
    feature,
    description,
    round(importance, 4) as importance
from entries
