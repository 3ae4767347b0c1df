{{ config(post_hook="{{ assortment_stop_on_refusal() }}") }}

{#- The columns that tell one row of each table from another. #}
{% set keys = {
    'products': ['product_id'],
    'stores': ['store_id'],
    'shelves': ['store_id', 'category'],
    'listings': ['store_id', 'product_id'],
    'stock': ['store_id', 'product_id', 'stock_date'],
    'traffic': ['store_id', 'visit_date'],
    'substitutions': ['from_product_id', 'to_product_id'],
    'rules': ['rule', 'category', 'store_id', 'product_id'],
    'what_if': ['range_name', 'store_id', 'product_id'],
    'decisions': ['store_id', 'product_id', 'action'],
} %}
{% set labels = {} %}
{% for table, key in keys.items() %}
    {% set label %}
        nullif(concat_ws(', '{% for column in key %}, '{{ column }} ' || {{ column }}{% endfor %}), '')
    {% endset %}
    {% do labels.update({table: label | trim}) %}
{% endfor %}

with odd_rows as (
    {% for table in keys %}
        select
            '{{ table }}' as table_name,
            {{ labels[table] }} as label,
            set_aside,
            fault.rule as broken_rule,
            regexp_replace(fault.cell, '^(-?\d+)\.0$', '\1') as cell
        from {{ ref('assortment', 'stg_assortment__typed_' ~ table) }}
        where set_aside is not null or fault is not null
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

-- These tables take one row for each key.
repeats as (
    {% for table in ['stores', 'shelves', 'substitutions', 'what_if'] %}
        select
            '{{ table }}' as table_name,
            {{ labels[table] }} as label,
            count(*) as copies,
            count(distinct row(unpack(columns(*)))) as versions
        from {{ ref('assortment', 'stg_assortment__typed_' ~ table) }}
        where set_aside is null
        group by {{ keys[table] | join(', ') }}
        having copies > 1
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

opposed_decisions as (
    select
        product_id,
        coalesce('store ' || store_id, 'all stores') as place,
        string_agg(distinct decision || ' ' || action, ' and ' order by decision || ' ' || action) as decisions
    from {{ ref('assortment', 'stg_assortment__typed_decisions') }}
    where set_aside is null and fault is null
    group by store_id, product_id
    having count(distinct outcome_where_carried) > 1 or count(distinct outcome_elsewhere) > 1
),

rate_sums as (
    unpivot (
        select
            from_product_id,
            sum(rate) as rate,
            sum(stockout_rate) as stockout_rate
        from (select distinct * from {{ ref('assortment', 'stg_assortment__typed_substitutions') }})
        where set_aside is null and fault is null
        group by from_product_id
    ) on rate, stockout_rate into name rate_column value total
)

select
    table_name,
    set_aside as issue,
    if(set_aside like 'rows with no %', 'warning', 'info') as severity,
    count(*) as row_count,
    min(label) as example,
    if(set_aside = 'blank rows', 'Skipped.', 'Set aside.') as treatment
from odd_rows
where set_aside is not null
group by table_name, set_aside

union all by name
select
    table_name,
    'repeated rows' as issue,
    'info' as severity,
    sum(copies - 1) as row_count,
    min(label) as example,
    'Counted once.' as treatment
from repeats
group by table_name

union all by name
select
    'refusal' as severity,
    format(
        '{}, column {}, but is {} ({:,} row{}). Correct the cell, or remove the row.',
        table_name,
        broken_rule,
        min(coalesce('"' || cell || '"', 'empty') || coalesce(' for ' || label, '')),
        count(*),
        if(count(*) = 1, '', 's')
    ) as treatment
from odd_rows
where set_aside is null
group by table_name, broken_rule

union all by name
select
    'refusal' as severity,
    format('{} has rows that disagree for {}. Keep one of them.', table_name, label) as treatment
from repeats
where versions > 1

union all by name
select
    'refusal' as severity,
    format(
        'decisions has rows that disagree for product {} in {}: {}. One carries it and another does not. Empty the '
        || 'decision of one of them.{}', product_id, place, decisions,
        if(count(*) over () > 1, format(' {:,} products or stores have such rows.', count(*) over ()), '')
    ) as treatment
from opposed_decisions

union all by name
select
    'refusal' as severity,
    format(
        'substitutions, column {} adds up to {:g} for from_product_id {}. The rates are shares of the shoppers who '
        || 'substitute: scale them to add up to at most 1.', rate_column, total, from_product_id
    ) as treatment
from rate_sums
-- Shares rounded to two places may add up to a little over 1.
where total > 1.02
