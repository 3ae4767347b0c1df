{{ config(post_hook="{{ assortment_stop_on_refusal() }}") }}

{% set store_days = ref('assortment', 'stg_assortment__store_days') %}
{% set asked = [] %}
{% for name in ['history_start', 'history_end'] if execute and assortment_setting(name) %}
    {% do asked.append('assortment_' ~ name ~ ' (' ~ assortment_setting(name) ~ ')') %}
{% endfor %}

with dates as (
    select * from {{ ref('assortment', 'stg_assortment__dates') }}
),

left_out as (
    select
        *,
        case
            when sale_date is null then 'lines with no date'
            when span_end < history_end then 'lines before the history'
            when {{ 'history_end' in asked | join }} then 'lines after the history'
            else 'lines dated long after the rest'
        end as issue
    from dates
    where not is_in_history
),

refusals as (
    select
        'sales ' || case
            when count(*) = 0 then 'has no rows'
            when count(excluded_as) = count(*)
                then 'has only ' || min(excluded_as) || ', by its column ' || min(excluded_by)
            else 'has no date in its column sale_date'
        end || '. Export the sales again, or check the vars that describe them.' as message
    from {{ store_days }}
    having count(sale_date) filter (where excluded_as is null) = 0

    union all
    select
        format('sales has a quantity, revenue or cost of "{:g}"', largest_amount) || coalesce(' on ' || sale_date, '')
        || coalesce(' in store ' || store_id, '') || ', which is no amount. Correct the cell, or remove the row.'
            as message
    from {{ store_days }}
    where excluded_as is null and largest_amount > {{ assortment_input_limits().largest_amount }}

    union all
    select
        'sales, column sale_date: the dates are about ' || usual_step || ' days apart, and there is no basket_id. '
        || 'Give receipt lines, or daily, weekly or calendar-month totals.' as message
    from {{ ref('assortment', 'stg_assortment__grain') }}
    where has_longer_spans

    union all
    select
        'sales, column sale_date runs from ' || min(sale_date) || ' to ' || max(sale_date)
        || ', and no row is within {{ asked | join(" and ") }}. '
        || 'Change or remove the var.' as message
    from dates
    having not bool_or(is_in_history)
)

select
    'sales' as table_name,
    issue,
    if(issue like '% the history', 'info', 'warning') as severity,
    sum(lines) as row_count,
    min(sale_date)::varchar as example,
    format('Set aside, with revenue of {:,.2f}.', sum(revenue)) || if(
        example is null, '', ' The vars assortment_history_start and assortment_history_end set the history.'
    ) || if(issue like '%before%', ' Without the first, four earlier years still show the seasons.', '') as treatment
from left_out
group by issue

union all
select
    {{ assortment_input_issue(
        'sales', 'no store_id', 'info', 'null::varchar', 'Planned as one store, named "store".', 'sum(lines)'
    ) }}
from dates
where sale_date is not null and not has_stores

union all
select
    'sales' as table_name,
    if(sum(with_basket) > 0, 'basket_id is empty on most rows', 'no basket_id') as issue,
    if(sum(with_basket) > 0 or count(*) < 3, 'warning', 'info') as severity,
    sum(lines - with_basket) as row_count,
    (max(sale_date) filter (where is_in_history))::varchar as example,
    case grain
        when 'day' then 'Read as one day''s sales a row.'
        when 'week' then 'Read as weekly totals. A date is taken as the first day of its week.'
        else 'Read as monthly totals. A date stands for its calendar month.'
    end as treatment
from dates
where sale_date is not null and not has_baskets
group by grain

union all
select
    'sales' as table_name,
    excluded_as as issue,
    'info' as severity,
    sum(lines) as row_count,
    'column ' || excluded_by as example,
    format('Set aside, with revenue of {:,.2f}.', sum(if(is_priced, revenue, 0)))
    || if(excluded_as like 'void%', ' To keep them, write is_void: null in assortment_columns.', '') as treatment
from {{ store_days }}
where excluded_as is not null
group by excluded_as, excluded_by

union all
select
    'sales' as table_name,
    if(is_priced, 'no revenue', 'no revenue and no prices') as issue,
    'warning' as severity,
    sum(lines) as row_count,
    null as example,
    if(
        is_priced,
        'Units at the price in products or, for a product without one, at its category''s median price.',
        'Units are maximised. Map revenue or unit_price, or give prices in products, to plan for money.'
    ) as treatment
from {{ store_days }}
where not ({{ assortment_has_money() }})
group by is_priced

union all by name
select
    'refusal' as severity,
    message as treatment
from refusals
where message is not null
