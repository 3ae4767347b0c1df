with shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
),

plans as (
    select * from {{ ref('assortment', 'int_assortment__plans') }}
),

settings as (
    select * from {{ ref('assortment', 'stg_assortment__settings') }}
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
        if(shelves.delta_source = 'prior', 'How many shoppers switch is assumed (a prior), not measured.', null),
        nullif(catalogues.costs_assumed, 0) || ' products without a cost take the category''s margin rate.',
        'Defaults stand in for missing ' || nullif(array_to_string(catalogues.defaults, ', '), '') || '.',
        shelves.note
    ), '') as assumptions,
    plans.solve_seconds,
    coalesce(plans.run_id, settings.run_id) as run_id,
    coalesce(plans.solved_at, settings.run_at) as solved_at
from shelves
cross join settings
left join catalogues on shelves.category = catalogues.category
left join plans on shelves.store_id = plans.store_id and shelves.category = plans.category
{{ assortment_keep_other_categories() }}
