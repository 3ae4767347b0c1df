{{ config(materialized='ephemeral') }}

with tallies as (
    select * from {{ ref('assortment', 'stg_assortment__line_tallies') }}
),

not_merchandise as (
    select array_to_string(list_sort(list(distinct coalesce(product_name, product_id))), ', ') as names
    from {{ ref('assortment', 'stg_assortment__sold_products') }}
    where not is_merchandise
),

overlapping as (
    select array_to_string(list_sort(list(distinct file || ' and ' || kept_file))[:10], '; ') as files
    from {{ ref('assortment', 'stg_assortment__overlaps') }}
),

used as (
    select * from tallies
    where set_aside is null
)

select
    'sales' as table_name,
    set_aside as issue,
    if(set_aside in ('cancelled lines', 'free items', 'lines with a quantity of zero'), 'info', 'warning') as severity,
    sum(lines) as row_count,
    case set_aside
        when 'lines that are not merchandise' then (select names from not_merchandise)
        when 'lines that are also in another file' then (select files from overlapping)
        else min(example)
    end as example,
    format('Set aside, with revenue of {:,.2f}.', coalesce(sum(revenue), 0)) || case set_aside
        when 'cancelled lines' then ' They add up to no units, and are not a visit.'
        when 'free items' then ' A giveaway shows neither a price nor demand at that price.'
        when 'lines that are not merchandise' then ' To plan one, list it in the var assortment_merchandise.'
        when 'lines that are also in another file' then ' The files overlap, and each sale is counted once.'
        when 'quantity outliers' then ' A bulk order or a slip at the till is not demand on the shelf.'
        else ''
    end as treatment
from tallies
where set_aside is not null
group by set_aside

{% for condition, count, issue, severity, treatment in [
    ('has_returns', 'returned_lines', 'returns', 'info', 'Netted against sales of the product. A return is not a visit.'),
    ('is_merged', 'lines', 'lines that repeat a product', 'info', 'Added up, within the basket or the total of that date.'),
    ('is_weighed', 'lines', 'goods sold by weight', 'info', 'Kept in the unit sold, such as kilograms. Plans stock whole units.'),
    ('is_below_cost', 'lines', 'sales below cost', 'warning', 'Counted as demand. The margin is the regular price less the cost.'),
    ('lacks_basket', 'lines', 'lines with no basket', 'warning', 'Counted as one basket for each store, day and product.'),
] %}
    union all
    select {{ assortment_input_issue('sales', issue, severity, 'example', treatment, 'sum(' ~ count ~ ')') }}
    from used
    where {{ condition }}
{% endfor %}
