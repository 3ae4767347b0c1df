{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}

{% set limits = assortment_thresholds() %}

with fitted as (
    select * from {{ shelves }}
    where is_fitted
),

categories as (
    select
        category_key,
        last_week,
        week_days,
        sum(shelf_purchases) as category_purchases
    from fitted
    group by all
),

sold as (
    select
        sold.category_key,
        product_number,
        sum(units) as chain_units,
        sum(closing_units) / nullif(chain_units, 0) as closing_share,
        sum(sum(closing_units)) over by_category / sum(chain_units) over by_category as usual_closing_share,
        sum(purchases) as chain_purchases,
        sum(occasions) as chain_occasions,
        min(first_sold_week) as first_sold_week,
        max(last_sold_week) as last_sold_week,
        -- Where it sells, and leaving out the first purchase, which is there by selection.
        (sum(occasions) - count(*)) / sum(shelf_purchases) as repeat_rate
    from {{ sold_products }} as sold
    inner join fitted using (shelf_key)
    group by sold.category_key, product_number
    window by_category as (partition by sold.category_key)
),

listed as (
    select distinct
        category_key,
        product_number
    from {{ listing_spans }} as spans
    inner join fitted using (store_number, category_number)
    where spans.first_week <= fitted.last_week
),

clocks as (
    select
        category_key,
        week,
        sum(purchases) / any_value(category_purchases) as clock_step,
        sum(sum(purchases)) over (partition by category_key order by week) / any_value(category_purchases) as clock
    from {{ shelf_weeks }}
    semi join fitted using (shelf_key)
    inner join categories using (category_key)
    group by category_key, week
),

products as (
    select * from sold full join listed using (category_key, product_number)
)

select
    products.category_key,
    product_number,
    if(
        {{ assortment_is_gap('opening.clock - opening.clock_step', 'chain_occasions', limits.inner_gap_chance) }},
        first_sold_week,
        0
    ) as first_week,
    coalesce(
        (last_week - last_sold_week) * week_days >= {{ limits.end_gap_days }}
        and {{ assortment_is_gap('1 - closing.clock', 'chain_occasions', limits.inner_gap_chance) }},
        false
    ) as is_discontinued,
    if(is_discontinued, last_sold_week, last_week) as final_week,
    coalesce(chain_units, 0) as chain_units,
    coalesce(chain_purchases, 0) as chain_purchases,
    -- Leftovers trickle on after a delisting, so a collapse counts as well as silence.
    if(
        chain_occasions * usual_closing_share >= 10 and closing_share < {{ limits.fading_share }} * usual_closing_share,
        closing_share / usual_closing_share,
        null
    ) as faded_to,
    coalesce(chain_purchases / category_purchases, 0) as purchase_share,
    coalesce(greatest(chain_occasions / category_purchases, repeat_rate), 0) as occasion_rate
from products
inner join categories using (category_key)
left join clocks as opening on products.category_key = opening.category_key and first_sold_week = opening.week
left join clocks as closing on products.category_key = closing.category_key and last_sold_week = closing.week
