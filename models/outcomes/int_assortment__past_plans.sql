{{ config(enabled=assortment_keeps_history()) }}
{% set past = ref('assortment', 'assortment__recommendation_history') %}
{% set summary = ref('assortment', 'assortment__summary') %}
{% set week_dates = ref('assortment', 'int_assortment__week_dates') %}
{% set parameters = assortment_outcome_parameters() %}
{#- The plan's weeks need not be the history's. One counts if most of it is the plan's. #}
{% set half_week = 3 %}

with runs as (
    select
        run_id,
        category,
        min(solved_at) as solved_at,
        max(history_end) as stored_history_end,
        max(plan_start) as stored_start,
        max(plan_end) as stored_end,
        max(period_days) as stored_period_days,
        max(objective) as planned_objective
    from {{ past }}
    group by all
),

objectives as (
    select
        category,
        min(objective) as objective_now
    from {{ summary }}
    group by all
),

plans as (
    select
        run_id,
        category,
        solved_at,
        stored_history_end is not null as is_dated,
        coalesce(stored_history_end, solved_at::date - 1) as planned_after,
        coalesce(stored_start, planned_after + 1) as plan_start,
        coalesce(stored_end, planned_after + {{ parameters.undated_plan_days }}) as plan_end,
        coalesce(stored_period_days, {{ assortment_setting('period_days') }}) as period_days,
        coalesce(objective_now, planned_objective) as objective,
        coalesce(objective_now != planned_objective, false) as has_other_objective
    from runs
    left join objectives using (category)
),

weeks as (
    select
        run_id,
        category,
        min(first_day) filter (
            where last_day <= planned_after and first_day > planned_after - {{ parameters.before_days }}
        ) as before_start,
        max(last_day) filter (where last_day <= planned_after) as before_end,
        max(last_day) filter (where last_day > planned_after and last_day - {{ half_week }} <= plan_end) as read_to,
        min(first_day) + {{ parameters.least_days }} - 1 > planned_after as is_too_old
    from plans
    cross join {{ week_dates }}
    group by run_id, category, planned_after
)

select
    plans.*,
    coalesce(lead(planned_after) over (partition by category order by solved_at) = planned_after, false)
        as is_replaced,
    before_start,
    before_end,
    is_too_old,
    -- With no week from before the plan, later ranges have nothing to differ from.
    if(before_start is null, null, weeks.read_to) as read_to
from plans
left join weeks using (run_id, category)
