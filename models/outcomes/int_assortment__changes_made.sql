{{ config(enabled=assortment_keeps_history()) }}
{% set past = ref('assortment', 'assortment__recommendation_history') %}
{% set plans = ref('assortment', 'int_assortment__past_plans') %}
{% set shelves = ref('assortment', 'int_assortment__past_shelves') %}
{% set spans = ref('assortment', 'int_assortment__range_spans') %}
{% set parameters = assortment_outcome_parameters() %}

with recommended as (
    select
        shelves.run_id,
        shelves.category,
        shelves.store_id,
        product_id,
        action,
        change_value
    from {{ shelves }} as shelves
    inner join {{ past }} as past
        on shelves.solved_by = past.run_id and shelves.store_id = past.store_id and shelves.category = past.category
    where action != 'keep'
),

ranges as (
    select
        run_id,
        category,
        store_id,
        product_id,
        bool_or(in_range_from <= planned_after and in_range_to > planned_after - {{ parameters.gone_days }}) as was_in,
        bool_or(in_range_to > read_to - {{ parameters.gone_days }}) as is_in,
        min(seen_from) filter (where seen_to > planned_after and seen_from <= read_to) as came_on,
        max(in_range_to) + 1 as went_on,
        bool_and(coalesce(seen_to <= read_to - {{ parameters.unclear_days }}, true)) as is_silent
    from {{ plans }}
    inner join {{ shelves }} using (run_id, category)
    inner join {{ spans }} using (store_id, category)
    where in_range_from <= read_to
    group by all
),

-- A change counts if it still stood in the last week read. A product of which the sales know nothing proves no drop.
products as (
    select
        *,
        coalesce(case action when 'add' then is_in and came_on is not null when 'drop' then not is_in end, false)
            as is_made,
        coalesce(action = 'drop' and not is_made and coalesce(is_silent, true), false) as is_unclear,
        greatest(if(action = 'add', came_on, went_on), planned_after + 1) as made_on
    from recommended
    full outer join ranges using (run_id, category, store_id, product_id)
    inner join {{ plans }} using (run_id, category)
)

select
    run_id,
    category,
    store_id,
    cluster_id,
    count(action) as changes_recommended,
    count(*) filter (where is_made) as changes_made,
    count(*) filter (where is_unclear) as changes_unclear,
    count(change_value) as changes_valued,
    count(*) filter (where is_made and change_value is null) as made_unvalued,
    coalesce(sum(change_value) filter (where is_made), 0) as promised_gain,
    -- By number or by value: a store may make only the few changes that bring most of the gain.
    greatest(
        changes_made / nullif(changes_recommended - changes_unclear, 0),
        sum(abs(change_value)) filter (where is_made) / nullif(sum(abs(change_value)), 0),
        0
    ) as share_made,
    quantile_disc(made_on, 0.5) filter (where is_made) as changed_on,
    count(*) filter (where was_in) as products_before,
    count(*) filter (where action is null and was_in != is_in) as other_changes
from {{ shelves }}
left join products using (run_id, category, store_id)
group by run_id, category, store_id, cluster_id
