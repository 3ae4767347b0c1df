{{ config(enabled=assortment_keeps_history()) }}
{% set past = ref('assortment', 'assortment__recommendation_history') %}
{% set plans = ref('assortment', 'int_assortment__past_plans') %}
{% set store_clusters = ref('assortment', 'assortment__store_clusters') %}

with solves as (
    select
        run_id as solved_by,
        store_id,
        category,
        min(solved_at) as solved_at,
        max(history_end) as history_end,
        max(cluster_id) as cluster_id
    from {{ past }}
    group by all
),

shelves as (
    select distinct
        store_id,
        category
    from solves
)

-- A run stores only the shelves that it solved. Its plan includes those that it kept from runs on the same sales.
select
    plans.run_id,
    plans.category,
    shelves.store_id,
    solves.solved_by,
    -- Today's clusters have seen the later sales, so they serve only where the plan's were not stored.
    coalesce(solves.cluster_id, clusters.cluster_id) as cluster_id
from {{ plans }} as plans
inner join shelves on plans.category = shelves.category
asof join solves
    on shelves.store_id = solves.store_id and shelves.category = solves.category and plans.solved_at >= solves.solved_at
left join {{ store_clusters }} as clusters on shelves.store_id = clusters.store_id
where solves.history_end is null or not plans.is_dated or solves.history_end = plans.planned_after
