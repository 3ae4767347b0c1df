{% set history = ref('assortment', 'stg_assortment__history') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set fit_sales = ref('assortment', 'int_assortment__fit_sales') %}
{% set parameters = assortment_parameters() %}

with totals as (
    select
        shelf_key,
        category_key,
        product_number,
        sum(purchases) as bought,
        sum(purchases * purchases) as bought_squared,
        sum(if((last_week - week) * week_days < {{ parameters.closing_days }}, purchases, 0))
            as closing_purchases,
        min(week) as first_sold_week,
        max(week) as last_sold_week,
        count(*) as weeks_sold,
        min(purchases) as fewest
    from {{ fit_sales }}
    inner join {{ fits }} using (fit)
    where week >= 0 and purchases > 0
    group by all
),

-- Sales that come in packs or bursts say less about a silent week than their number suggests.
bursts as (
    select
        totals.*,
        has_baskets,
        bought / weeks_sold as weekly,
        greatest(
            bought_squared / bought - weekly,
            weekly / {{ parameters.product_occasions }},
            if(has_baskets, 1, least(fewest, {{ parameters.largest_pack }}))
        ) as burst
    from totals
    cross join {{ history }}
)

select
    shelf_key,
    category_key,
    product_number,
    bought as purchases,
    closing_purchases,
    -- Nor can a few weeks' totals show how bursty they are.
    if(has_baskets, bought / burst, least(bought / burst, pow(weeks_sold, 2))) as occasions,
    first_sold_week,
    last_sold_week,
    weeks_sold
from bursts
