{{ config(enabled=assortment_keeps_history()) }}
{% set changes_made = ref('assortment', 'int_assortment__changes_made') %}
{% set earnings = ref('assortment', 'int_assortment__shelf_earnings') %}
{% set plans = ref('assortment', 'int_assortment__past_plans') %}
{% set week_dates = ref('assortment', 'int_assortment__week_dates') %}
{% set parameters = assortment_outcome_parameters() %}
{#- The week in which a shelf changed is left out: it is part old and part new, and leftovers are being cleared. #}
{% set rest_of_week = 6 %}

with stores as (
    select
        changes.*,
        share_made > {{ parameters.changed_share }} as has_changed,
        has_changed and read_to - changed_on < {{ rest_of_week + parameters.least_days }} as is_late,
        other_changes > {{ parameters.refitted_share }} * products_before as is_refitted
    from {{ changes_made }} as changes
    inner join {{ plans }} using (run_id, category)
),

rollouts as (
    select
        run_id,
        category,
        quantile_disc(changed_on, {{ parameters.rolled_out_share }}) as rolled_out_on
    from stores
    where has_changed and not is_late
    group by all
),

windows as (
    select
        run_id,
        category,
        before_start,
        before_end,
        min(first_day) as after_start,
        read_to as after_end
    from {{ plans }}
    inner join rollouts using (run_id, category)
    inner join {{ week_dates }} on first_day > rolled_out_on and first_day >= plan_start and last_day <= read_to
    group by all
),

earned as (
    select
        run_id,
        category,
        store_id,
        sum(open_days) filter (where first_day <= before_end) as days_before,
        sum(open_days) filter (where first_day >= after_start) as days_after,
        sum(earned) filter (where first_day <= before_end) / nullif(days_before, 0) as daily_before,
        sum(earned) filter (where first_day >= after_start) / nullif(days_after, 0) as daily_after
    from windows
    inner join {{ earnings }} using (category)
    where first_day between before_start and after_end
    group by run_id, category, store_id
)

select
    run_id,
    category,
    store_id,
    cluster_id,
    changes_recommended,
    changes_made,
    changes_unclear,
    changes_valued,
    made_unvalued,
    promised_gain,
    has_changed,
    is_late,
    is_refitted,
    after_start,
    daily_before,
    daily_after,
    coalesce(
        daily_before > 0
        and days_before >= {{ parameters.least_open_share }} * (before_end - before_start + 1)
        and days_after >= {{ parameters.least_open_share }} * (after_end - after_start + 1),
        false
    ) as has_traded,
    has_traded and not is_late and not is_refitted as is_compared
from stores
left join windows using (run_id, category)
left join earned using (run_id, category, store_id)
