{% set history = ref('assortment', 'stg_assortment__history') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set parameters = assortment_parameters() %}
{% set backtest_weeks = assortment_setting('backtest_weeks') %}
{% set plan_start = assortment_setting('plan_start') %}

with span as (
    select
        grain,
        {{ assortment_week('history_end') }} + 1 as weeks,
        if(grain = 'month', 30.4, 7)::double as week_days,
        least(weeks // 6, {{ assortment_weeks(parameters.test_days) }}) as usual_test,
        {% if backtest_weeks is none %}
            usual_test as backtest,
        {% else %}
            ceil(round({{ backtest_weeks }} * 7 / week_days, 1))::integer as backtest,
        {% endif %}
        {{ "date '" ~ plan_start ~ "' - history_end - 1" if plan_start else 0 }} as days_to_plan,
        (select least(min(week), 0) from {{ weekly_sales }}) as earliest_week
    from {{ history }}
),

training_cuts as (
    select
        usual_test * numbers.number as held_back,
        usual_test as test_weeks
    from span
    cross join range(1, {{ parameters.training_fits }} + 1) as numbers (number)
    where usual_test > 0 and (weeks - held_back) * week_days >= {{ parameters.training_days }}
    -- One cut to learn from, and a later one to judge by.
    qualify count(*) over () >= 2
),

cuts as (
    select
        0 as held_back,
        0 as test_weeks,
        'plan' as purpose
    union all
    select
        backtest as held_back,
        backtest as test_weeks,
        'backtest' as purpose
    from span
    where backtest > 0 and weeks - backtest >= 2
    union all
    select
        held_back,
        test_weeks,
        'training' as purpose
    from training_cuts
),

distinct_cuts as (
    select
        held_back,
        test_weeks,
        bool_or(purpose = 'backtest') as is_backtest,
        bool_or(purpose = 'training') as is_training
    from cuts
    group by all
)

-- Every later model is keyed by store_key, shelf_key or category_key, which differ between fits.
-- So an earlier fit runs the same SQL as the plan, and sees nothing after its last_week.
select
    if(held_back = 0, 'plan', format('{} of the last {}', test_weeks, held_back)) as fit,
    is_backtest,
    is_training,
    (weeks - 1 - held_back)::integer as last_week,
    test_weeks,
    week_days,
    -- Seasons go by months of four weeks, counted back from the last.
    if(grain = 'month', 1, 4) as month_weeks,
    if(grain = 'month', 12, 13) as year_months,
    (last_week + 1 - earliest_week) // month_weeks as months_known,
    if(held_back = 0, days_to_plan, 0) as days_ahead,
    if(held_back = 0, 7 * {{ assortment_setting('plan_weeks') }}, round(test_weeks * week_days))::integer as plan_days,
    greatest(days_ahead + plan_days / 2, 0) / week_days as horizon
from distinct_cuts
cross join span
