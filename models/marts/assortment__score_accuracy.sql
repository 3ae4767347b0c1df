with trials as (
    select
        basis,
        held_out_by,
        unnest(accuracy, recursive := true)  -- noqa: AL03
    from {{ ref('assortment', 'int_assortment__score_models') }}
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
    round(rank_correlation, 4) as rank_correlation
from trials
