{% set history = ref('assortment', 'stg_assortment__history') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

{% set limits = assortment_thresholds() %}
{% set backtest_weeks = assortment_setting('backtest_weeks') %}

with span as (
    select
        max(week) + 1 as weeks,
        if(any_value(grain) = 'month', 30.4, 7) as week_days,
        {% if backtest_weeks is none %}
            least(weeks // 6, round(56 / week_days))::integer as held_back
        {% else %}
            ceil(round({{ backtest_weeks }} * 7 / week_days, 1))::integer as held_back
        {% endif %}
    from {{ calendar }}
    cross join {{ history }}
),

-- Every later model is keyed by store_key, shelf_key or category_key, which differ between the two fits.
-- So the backtest runs the same SQL as the plan, and sees nothing after its last_week.
fits as (
    select
        'plan' as fit,
        weeks - 1 as last_week,
        week_days
    from span
    union all
    select
        'backtest' as fit,
        weeks - 1 - held_back as last_week,
        week_days
    from span
    where held_back > 0 and weeks - held_back >= 2
),

totals as (
    select
        fit,
        store_id,
        store_number,
        last_week,
        week_days,
        -- The size proxy is the mean day of the fit's own weeks.
        if(any_value(has_baskets or has_traffic), 1, sum(units) / sum(visits)) as visit_scale,
        visit_scale * sum(visits) as total_visits,
        sum(receipts) as total_receipts,
        count(*) filter (where is_open) as open_days,
        max(sale_date) - max(sale_date) filter (where is_open) as closed_days,
        case
            when sum(visits * is_counted::integer) >= 0.9 * sum(visits) then 'traffic'
            when any_value(has_baskets) then 'baskets'
            else 'proxy'
        end as visits_source
    from {{ store_days }}
    inner join fits on week <= last_week
    cross join {{ history }}
    group by fit, store_id, store_number, last_week, week_days
    having sum(receipts) > 0 and sum(visits) > 0
),

-- A large chain is backtested on a sample of its stores.
sampled as (
    select *
    from totals
    qualify
        fit = 'plan'
        or row_number() over (partition by fit order by md5(store_id)) <= greatest(
            20,
            count(*) over (partition by fit) * {{ limits.backtest_rows }} / (select count(*) from {{ weekly_sales }})
        )
)

select
    row_number() over (order by fit desc, store_number asc)::integer as store_key,
    *,
    (last_week + 1 - least((last_week + 1) // 4, round(91 / week_days)))::integer as recent_week
from sampled
