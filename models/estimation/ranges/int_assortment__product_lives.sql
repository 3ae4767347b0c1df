{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set seasons = ref('assortment', 'int_assortment__seasons') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}
{% set parameters = assortment_parameters() %}

with categories as (
    select
        fit,
        category_key,
        sum(shelf_purchases) as category_purchases
    from {{ shelves }}
    where is_fitted
    group by all
),

clocks as (
    select
        category_key,
        week,
        sum(clock_step * shelf_purchases) / any_value(category_purchases) as step,
        sum(step) over (partition by category_key order by week) as clock
    from {{ shelf_weeks }}
    inner join {{ shelves }} using (shelf_key, category_key)
    inner join categories using (category_key)
    where is_fitted
    group by category_key, week
),

sold as (
    select
        category_key,
        product_number,
        sum(purchases) as chain_purchases,
        sum(occasions) as chain_occasions,
        sum(closing_purchases) / chain_purchases as closing_share,
        min(first_sold_week) as first_sold_week,
        max(last_sold_week) as last_sold_week
    from {{ sold_products }}
    group by all
),

closing_weeks as (
    select
        category_key,
        sum(step) as usual_closing_share
    from clocks
    inner join categories using (category_key)
    inner join {{ fits }} using (fit)
    where (last_week - week) * week_days < {{ parameters.closing_days }}
    group by all
),

judged as (
    select
        sold.*,
        last_week,
        week_days,
        {{ assortment_is_gap('opening.clock - opening.step', 'chain_occasions', parameters.inner_gap_chance) }}
            as is_launched,
        {{ assortment_is_gap('1 - closing.clock', 'chain_occasions', parameters.inner_gap_chance) }} as is_silent,
        -- Leftovers trickle on after a delisting, so a collapse counts as well as silence.
        chain_occasions * usual_closing_share >= {{ parameters.fading_purchases }}
        and closing_share < {{ parameters.fading_share }} * usual_closing_share as has_faded,
        {{ assortment_season('last_week') }} < {{ parameters.off_season }} as is_out_of_season,
        coalesce(has_past_year, false) as has_past_year
    from sold
    inner join categories using (category_key)
    inner join {{ fits }} using (fit)
    inner join closing_weeks using (category_key)
    inner join clocks as opening on sold.category_key = opening.category_key and first_sold_week = opening.week
    inner join clocks as closing on sold.category_key = closing.category_key and last_sold_week = closing.week
    left join {{ seasons }} as seasons
        on sold.category_key = seasons.category_key and sold.product_number = seasons.product_number
)

select
    category_key,
    product_number,
    chain_purchases,
    chain_occasions,
    if(is_launched, first_sold_week, 0) as first_week,
    if(is_silent, last_sold_week, last_week) as final_week,
    is_out_of_season,
    has_past_year,
    (last_week - final_week) * week_days >= {{ parameters.end_gap_days }} and not is_out_of_season as has_stopped,
    has_faded and not is_out_of_season as has_faded
from judged
