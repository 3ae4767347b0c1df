{% set history = ref('assortment', 'stg_assortment__history') %}
{% set base_sales = ref('assortment', 'int_assortment__base_sales') %}

with totals as (
    select
        shelf_key,
        category_key,
        product_number,
        greatest(sum(base_units), 0) as units,
        greatest(sum(if(is_recent, base_units, 0)), 0) as recent_units,
        greatest(sum(if(is_closing, base_units, 0)), 0) as closing_units,
        greatest(sum(sold_units), 0) as net_units,
        sum(square_units) as squares,
        sum(purchases) as bought,
        sum(purchases * purchases) as bought_squared,
        min(week) filter (where purchases > 0) as first_sold_week,
        max(week) filter (where purchases > 0) as last_sold_week,
        count(*) filter (where purchases > 0) as weeks_sold,
        min(purchases) filter (where purchases > 0) as fewest
    from {{ base_sales }}
    group by shelf_key, category_key, product_number
    having bought > 0
),

-- Sales that come in packs or bursts say less about a silent week than their number suggests.
bursts as (
    select
        totals.*,
        bought / weeks_sold as weekly,
        greatest(bought_squared / bought - weekly, 0.1 * weekly, if(has_baskets, 1, least(fewest, 12))) as burst
    from totals
    cross join {{ history }}
)

select
    shelf_key,
    category_key,
    product_number,
    units,
    recent_units,
    closing_units,
    net_units,
    squares as square_units,
    bought as purchases,
    bought / burst as occasions,
    first_sold_week,
    last_sold_week,
    weeks_sold
from bursts
