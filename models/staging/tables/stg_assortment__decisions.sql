with decisions as (
    {{ assortment_checked('decisions') }}
)

-- Repeats that disagree have been refused, so `min` only passes over the undecided ones.
select
    store_id,
    product_id,
    action,
    min(decision) as decision,
    string_agg(distinct note, '; ' order by note) as note,
    min(outcome_where_carried) as outcome_where_carried,
    min(outcome_elsewhere) as outcome_elsewhere
from decisions
group by store_id, product_id, action
