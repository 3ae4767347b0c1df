{% set sales = ref('assortment', 'stg_assortment__sales') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set fit_sales = ref('assortment', 'int_assortment__fit_sales') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set parameters = assortment_parameters() %}

with store_weeks as (
    select
        store_number,
        week,
        sum(visits) as visits,
        count(*) filter (where is_open) / 7 as open_weeks,
        bool_and(is_open) and count(*) >= 7 as is_whole
    from {{ store_days }}
    group by all
),

sold as (
    select
        shelf_key,
        week,
        sum(purchases) as purchases
    from {{ fit_sales }}
    where week >= 0
    group by all
),

planned as (
    select
        shelf_key,
        store_id,
        category
    from {{ shelves }}
    where fit = 'plan'
),

baskets as (
    select
        shelf_key,
        week,
        count(distinct hash(sale_date, basket_id)) as category_baskets
    from {{ sales }}
    inner join planned using (store_id, category)
    inner join {{ calendar }} using (sale_date)
    where basket_id is not null and quantity > 0
    group by all
),

weeks as (
    select
        shelf_key,
        category_key,
        week,
        visits,
        open_weeks,
        is_whole,
        category_baskets,
        coalesce(purchases, 0) as purchases,
        coalesce(visits / nullif(sum(visits) over by_shelf, 0), 0) as visit_share,
        visit_share * shelf_purchases as even_purchases,
        min(if(purchases > 0, week, null)) over by_shelf as first_sold_week,
        -- Bursts are fewer occasions than they are purchases.
        least(shelf_purchases, {{ parameters.shelf_occasions }} * count(purchases) over by_shelf) as occasions
    from {{ shelves }}
    inner join store_weeks using (store_number)
    left join sold using (shelf_key, week)
    left join baskets using (shelf_key, week)
    where week <= last_week
    window by_shelf as (partition by shelf_key)
),

-- A category that came to a store late is rated on its own weeks.
since_launch as (
    select *
    from weeks
    qualify week >= first_sold_week or not coalesce(
        {{ assortment_is_gap(
            'sum(visit_share * (week < first_sold_week)::integer) over (partition by shelf_key)',
            'occasions',
            parameters.edge_gap_chance
        ) }},
        false
    )
),

paced as (
    select
        *,
        visits * greatest(
            sum(purchases) over by_week / nullif(sum(even_purchases) over by_week, 0), {{ parameters.least_clock }}
        ) as pace
    from since_launch
    window by_week as (partition by category_key, week)
)

-- The clock runs from 0 to 1 over the shelf's weeks. It stands still while the store is closed and slows when the
-- category is quiet, so that neither looks like a gap in the range.
select
    shelf_key,
    category_key,
    week,
    visits,
    open_weeks,
    is_whole,
    purchases,
    coalesce(category_baskets, 0) as category_baskets,
    coalesce(pace / nullif(sum(pace) over by_shelf, 0), 0) as clock_step,
    coalesce(sum(pace) over (by_shelf order by week) / nullif(sum(pace) over by_shelf, 0), 0) as clock
from paced
window by_shelf as (partition by shelf_key)
