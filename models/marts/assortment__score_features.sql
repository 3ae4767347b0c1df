with features as (
    select
        basis,
        unnest(features, recursive := true)  -- noqa: AL03
    from {{ ref('assortment', 'int_assortment__score_models') }}
)

select
    basis,
    feature,
    description,
    round(importance, 4) as importance
from features
