{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_weeks = ref('assortment', 'int_assortment__store_weeks') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

with visits_so_far as (
    select
        store_key,
        week,
        visits,
        sum(visits) over (partition by store_key order by week) as visits_through
    from {{ store_weeks }}
),

promoted as (
    select distinct
        store_number,
        product_number
    from {{ weekly_sales }}
    where is_promoted
),

-- A week with no sale does not show whether it had a promotion, so only steady sellers measure the lift.
compared as (
    select
        fit,
        category_key,
        shelf_key,
        product_number,
        count(*) as weeks_sold,
        count(*) filter (where not is_promoted) as regular_weeks,
        sum(if(is_promoted, visits, 0)) as promoted_visits,
        max(visits_through) - min(visits_through - visits) - promoted_visits as regular_visits,
        regular_weeks >= 2 and regular_visits > 0 and weeks_sold >= 0.75 * (max(week) - min(week) + 1) as is_steady,
        if(is_steady, greatest(sum(if(is_promoted, units, 0)), 0), 0) as actual,
        if(is_steady, greatest(sum(if(is_promoted, 0, units)), 0) * promoted_visits / regular_visits, 0) as usual
    from {{ weekly_sales }}
    semi join promoted using (store_number, product_number)
    inner join {{ shelves }} using (store_number, category_number)
    inner join visits_so_far using (store_key, week)
    where is_listed
    group by fit, category_key, shelf_key, product_number
),

-- Each level leans on the one above it as much as on 20 units of its own.
pooled as (
    select
        *,
        (sum(actual) over by_chain + 20 * {{ assortment_thresholds().prior_lift }})
        / (sum(usual) over by_chain + 20) as chain_lift,
        (sum(actual) over by_category + 20 * chain_lift) / (sum(usual) over by_category + 20) as category_lift,
        (sum(actual) over by_product + 20 * category_lift) / (sum(usual) over by_product + 20) as product_lift,
        sum(regular_weeks) over by_product = 0 and max(weeks_sold) over by_product >= 8 as is_always_promoted
    from compared
    window
        by_chain as (partition by fit),
        by_category as (partition by category_key),
        by_product as (partition by category_key, product_number)
)

select
    shelf_key,
    product_number,
    if(is_always_promoted, 1, greatest((actual + 20 * product_lift) / (usual + 20), 1)) as lift
from pooled
where weeks_sold > regular_weeks
