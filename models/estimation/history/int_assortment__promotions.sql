{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set stock_weeks = ref('assortment', 'int_assortment__stock_weeks') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set parameters = assortment_parameters() %}

with ever_cut as (
    select
        store_number,
        product_number
    from {{ weekly_sales }}
    group by all
    having bool_or(is_flagged) or min(price_paid) < (1 - {{ parameters.least_cut }}) * max(price_paid)
),

price_window as (
    select max({{ assortment_weeks(parameters.price_days) }}) as price_weeks from {{ fits }}
),

prices as (
    select
        *,
        max(price_paid) over (in_store range between price_weeks preceding and 1 preceding) as price_before,
        max(price_paid) over (in_store range between 1 following and price_weeks following) as price_after
    from {{ weekly_sales }}
    cross join price_window
    semi join ever_cut using (store_number, product_number)
    where price_paid > 0
    window in_store as (partition by store_number, product_number order by week)
),

-- A price that does not come back was a new regular price. In the last weeks it may yet do so.
weeks as (
    select
        fit,
        category_key,
        shelf_key,
        product_number,
        week,
        (last_week - week) // {{ parameters.quarter_weeks }} as quarter,
        units,
        coalesce(in_stock, 1) as in_stock,
        is_flagged,
        1 - price_paid / least(price_before, if(week + price_weeks <= last_week, price_after, null)) as cut,
        if(cut >= {{ parameters.least_cut }}, least(round(cut, 1), 0.6), 0) as depth,
        is_flagged or depth > 0 as is_promoted
    from prices
    inner join {{ shelves }} using (store_number, category_number)
    left join {{ stock_weeks }} using (store_number, product_number, week)
    where is_fitted and week <= last_week
),

-- A week with no sale does not show whether it had a promotion, so only steady sellers measure the lift.
regular_rates as (
    select
        shelf_key,
        product_number,
        quarter,
        sum(units) filter (where not is_promoted) / sum(in_stock) filter (where not is_promoted) as regular_rate
    from weeks
    group by all
    having
        count(*) filter (where not is_promoted) >= 2
        and count(*) >= {{ parameters.steady_share }} * (max(week) - min(week) + 1)
),

always_promoted as (
    select
        category_key,
        product_number
    from weeks
    group by all
    having bool_and(is_promoted) and count(distinct week) >= {{ parameters.always_promoted_weeks }}
),

promoted as (
    select
        *,
        if(regular_rate is null, 0, units) as actual,
        coalesce(regular_rate * in_stock, 0) as usual,
        pow(1 - depth, -{{ parameters.prior_elasticity }}) as price_lift,
        greatest(price_lift, if(is_flagged, {{ parameters.prior_flag_lift }}, 1)) as lift
    from weeks
    left join regular_rates using (shelf_key, product_number, quarter)
    anti join always_promoted using (category_key, product_number)
    where is_promoted
),

{% set levels = ['fit, is_flagged, depth', 'category_key, is_flagged, depth', 'category_key, product_number'] %}
{% for level in levels %}
    lifts_{{ loop.index }} as (
        select
            * replace (
                lift * (sum(actual) over level + {{ parameters.lift_units }})
                / (sum(usual * lift) over level + {{ parameters.lift_units }}) as lift
            )
        from {{ 'promoted' if loop.first else 'lifts_' ~ loop.index0 }}
        window level as (partition by {{ level }})
    ){{ '' if loop.last else ',' }}
{% endfor %}

select
    shelf_key,
    product_number,
    week,
    is_flagged,
    round(greatest(lift, 1), 6) as lift
from lifts_{{ levels | length }}
