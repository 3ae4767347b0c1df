{{ config(enabled=assortment_keeps_history()) }}
{% set compared_stores = ref('assortment', 'int_assortment__compared_stores') %}
{% set measured_gains = ref('assortment', 'int_assortment__measured_gains') %}
{% set plans = ref('assortment', 'int_assortment__past_plans') %}
{% set parameters = assortment_outcome_parameters() %}
{% set least_days = parameters.least_days %}

with totals as (
    select
        run_id,
        category,
        sum(changes_recommended)::bigint as changes_recommended,
        sum(changes_made)::bigint as made,
        sum(changes_unclear)::bigint as unclear,
        sum(changes_valued) > 0 or sum(changes_recommended) = 0 as is_valued,
        sum(made_unvalued) as made_unvalued,
        sum(promised_gain) as promised,
        sum(promised_gain) filter (where has_changed and is_compared) as promised_compared,
        count(*) filter (where has_changed) as stores_that_changed,
        count(*) filter (where has_changed and is_compared) as changed_compared,
        count(*) filter (where not has_changed and is_compared) as controls_compared,
        count(*) filter (where is_late) as late_stores,
        count(*) filter (where is_refitted and not is_late) as refitted_stores,
        count(*) filter (where not has_traded and not is_refitted and not is_late) as idle_stores,
        any_value(after_start) as after_start
    from {{ compared_stores }}
    group by all
),

later_plans as (
    select
        plans.run_id,
        plans.category,
        count(*) as later_plans
    from {{ plans }} as plans
    inner join {{ plans }} as later
        on plans.category = later.category and plans.planned_after < later.planned_after
    where later.plan_start <= plans.read_to and not later.is_replaced
    group by all
),

judged as (
    select
        *,
        case
            when changes_recommended = 0 then 'no changes'
            when is_too_old then 'too old'
            when coalesce(read_to - plan_start + 1, 0) < {{ least_days }} then 'too new'
            when stores_that_changed = 0 then 'not made'
            when coalesce(read_to - after_start + 1, 0) < {{ least_days }} then 'made late'
            when daily_gain is null then 'no controls'
            else 'measured'
        end as finding,
        finding = 'measured' as is_measured,
        finding in ('measured', 'no controls') as is_compared,
        read_to is not null and is_valued and not has_other_objective as has_promise
    from {{ plans }}
    inner join totals using (run_id, category)
    left join {{ measured_gains }} using (run_id, category)
    left join later_plans using (run_id, category)
)

select
    run_id,
    solved_at,
    category,
    objective,
    period_days::double as period_days,
    plan_start,
    plan_end,
    is_replaced,
    if(finding in ('too old', 'too new', 'made late'), 'too_few_weeks', replace(finding, ' ', '_')) as status,
    changes_recommended,
    if(read_to is null, null, made) as changes_made,
    if(read_to is null, null, unclear) as changes_unclear,
    if(has_promise, promised, null) as promised_gain,
    if(has_promise and is_measured, promised_compared, null) as promised_gain_compared,
    if(is_measured, period_days * daily_gain, null) as measured_gain,
    measured_gain - period_days * daily_margin as measured_gain_low,
    measured_gain + period_days * daily_margin as measured_gain_high,
    if(is_compared, changed_compared, null) as changed_stores,
    if(is_compared, controls_compared, null) as control_stores,
    if(is_measured, before_start, null) as before_start,
    if(is_measured, before_end, null) as before_end,
    if(is_measured, after_start, null) as after_start,
    if(is_measured, read_to, null) as after_end,
    {{ assortment_outcome_message() }} as message
from judged
