with trials as (
    select accuracy from {{ ref('assortment', 'int_assortment__corrections') }}
    union all
    select accuracy from {{ ref('assortment', 'int_assortment__new_products') }}
),

entries as (
    select unnest(accuracy, recursive := true)  -- noqa: AL03
    from trials
    where {{ ('product_scores' not in assortment_setting('skip')) | lower }}
)

select
    basis,
    model,
    is_used,
    held_out_by,
    held_out_groups,
    held_out_rows,
    training_rows,
    round(r2, 4) as r2,
    round(mean_absolute_error, 4) as mean_absolute_error,
    round(rank_correlation, 4) as rank_correlation,
    round(relative_error, 4) as relative_error,
    round(bias, 4) as bias
from entries
