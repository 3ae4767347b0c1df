with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
),

plans as (
    select * from {{ ref('assortment', 'int_assortment__plans') }}
),

settings as (
    select * from {{ ref('assortment', 'stg_assortment__settings') }}
),

actuals as (
    select
        store_id,
        category,
        sum(recent_sales) as sales,
        sum(recent_revenue) as revenue,
        sum(recent_profit) as profit
    from {{ ref('assortment', 'int_assortment__recent_sales') }}
    group by all
),

lines as (
    select
        store_id,
        category,
        unnest(products, recursive := true) as line
    from plans
),

totals as (
    select
        store_id,
        lines.category,
        sum(current_sales) as current_sales,
        sum(current_sales * price) as current_revenue,
        sum(expected_sales * price) as expected_revenue,
        sum(expected_waste) as expected_waste,
        min(shelf_life_days) as shortest_life
    from lines
    inner join {{ ref('assortment', 'stg_assortment__products') }} using (product_id)
    group by all
),

catalogues as (
    select
        category,
        case
            when not bool_or(is_priced) then 'units'
            when bool_and(cost_source = 'none') then 'revenue'
            else 'profit'
        end as objective,
        count(*) filter (where cost_source = 'category_margin') as costs_assumed,
        list_sort(list_intersect(
            list_distinct(flatten(list(distinct defaults))), ['unit_space', 'min_units', 'storage_cost']
        )) as defaults
    from {{ ref('assortment', 'stg_assortment__products') }}
    where has_sales
    group by category
)

select
    shelves.store_id,
    shelves.cluster_id,
    shelves.category,
    coalesce(plans.status, 'skipped') as status,
    nullif(concat_ws(
        ' ',
        shelves.skip_reason,
        plans.message,
        case
            when catalogues.objective = 'revenue' and plans.status is not null
                then 'No costs are known, so revenue is maximised.'
            when catalogues.objective = 'units' and plans.status is not null
                then 'No prices are known, so units are maximised.'
        end
    ), '') as message,
    catalogues.objective,
    coalesce(plans.model, '{{ assortment_setting("model") }}') as model,
    coalesce(plans.method, '{{ assortment_setting("method") }}') as method,
    coalesce(plans.plan_by, '{{ assortment_setting("plan_by") }}') as plan_by,
    coalesce(plans.period_days, {{ assortment_setting('period_days') }}) as period_days,
    coalesce(plans.capacity, shelves.capacity) as capacity,
    if(shelves.capacity is null, 'current_range', 'given') as capacity_source,
    plans.space_used,
    shelves.products_now,
    plans.products_recommended,
    plans.products_added,
    plans.products_dropped,
    plans.current_profit,
    plans.expected_profit,
    plans.expected_profit - plans.current_profit as gain,
    plans.upper_bound,
    plans.gap,
    plans.expected_sales,
    plans.expected_lost_sales,
    plans.fill_rate,
    plans.rule_cost,
    shelves.delta,
    shelves.delta_source,
    nullif(concat_ws(
        ' ',
        if(shelves.capacity is null, 'No capacity was given: it is the space that the current range needs.', null),
        if(
            plans.change_cost > 0 and {{ (assortment_setting('change_cost') == 'auto') | lower }},
            'What a change must earn is set by default: see change_cost.',
            null
        ),
        if(shelves.delta_source = 'prior', 'How many shoppers switch is assumed (a prior), not measured.', null),
        nullif(catalogues.costs_assumed, 0) || ' products without a cost take the category''s margin rate.',
        'Defaults stand in for missing ' || nullif(array_to_string(catalogues.defaults, ', '), '') || '.',
        case
            when shelves.refill_days is null and totals.shortest_life < 2 * plans.period_days
                then printf('Refills are taken to be %g days apart: refill_days matters to waste.', plans.period_days)
        end,
        if(totals.expected_waste > 0 and catalogues.objective = 'revenue', 'Waste is charged at its price.', null),
        shelves.note
    ), '') as assumptions,
    plans.solve_seconds,
    coalesce(plans.run_id, settings.run_id) as run_id,
    coalesce(plans.solved_at, settings.run_at) as solved_at,
    coalesce(shelves.refill_days, plans.period_days, {{ assortment_setting('period_days') }}) as refill_days,
    plans.change_cost,
    coalesce(actuals.sales, 0) as actual_sales,
    if(catalogues.objective = 'units', null, coalesce(actuals.revenue, 0)) as actual_revenue,
    coalesce(actuals.profit, 0) as actual_profit,
    totals.current_sales,
    if(catalogues.objective = 'units', null, totals.current_revenue) as current_revenue,
    if(catalogues.objective = 'units', null, totals.expected_revenue) as expected_revenue,
    totals.expected_waste,
    plans.guard_cost,
    plans.decision_cost
from shelves
cross join settings
left join catalogues on shelves.category = catalogues.category
left join plans on shelves.store_id = plans.store_id and shelves.category = plans.category
left join actuals on shelves.store_id = actuals.store_id and shelves.category = actuals.category
left join totals on shelves.store_id = totals.store_id and shelves.category = totals.category
{{ assortment_keep_other_categories() }}
