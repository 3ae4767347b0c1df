{% set sales = ref('assortment', 'stg_assortment__sales') %}

{% set is_used = 'switching' in assortment_substitution_rules().values() %}

with trips as (
    select
        customer_id,
        category,
        sale_date,
        list(distinct product_id) as bought
    from {{ sales }}
    where {{ is_used | lower }} and customer_id is not null and quantity > 0
    group by all
),

-- A switch is a product left and another taken up between one day's purchases in the category and the next.
-- Products bought together are complements, and do not count.
changes as (
    select
        customer_id,
        category,
        lag(bought) over (partition by customer_id, category order by sale_date) as before,
        list_filter(before, lambda product: not list_contains(bought, product)) as left_behind,
        list_filter(bought, lambda product: not list_contains(before, product)) as taken_up
    from trips
    qualify len(left_behind) between 1 and 10 and len(taken_up) between 1 and 10
),

-- A customer counts once for a pair, however often she alternates.
switches as (
    select
        category,
        from_product_id,
        to_product_id,
        count(distinct customer_id) as switchers
    from changes
    cross join unnest(left_behind) as sources (from_product_id)
    cross join unnest(taken_up) as targets (to_product_id)
    group by all
),

arrivals as (
    select
        category,
        to_product_id,
        sum(switchers) as arriving,
        sum(arriving) over (partition by category) as everyone
    from switches
    group by category, to_product_id
),

margins as (
    select
        switches.*,
        sum(switchers) over (partition by from_product_id) as leaving,
        target.arriving / (target.everyone - coalesce(source.arriving, 0)) as usual_share
    from switches
    inner join arrivals as target using (to_product_id)
    left join arrivals as source on from_product_id = source.to_product_id
),

-- Only pairs well above the proportional rule are stored.
standing_out as (
    select
        *,
        switchers - leaving * usual_share as excess
    from margins
    where switchers >= 3 and excess > 2.5 * sqrt(leaving * usual_share)
    qualify
        row_number() over (partition by from_product_id order by round(excess, 9) desc, to_product_id asc)
        <= {{ assortment_thresholds().switching_pairs }}
),

-- The proportional part of a row is sized to explain its other pairs. Twenty more switchers are added to that part.
rates as (
    select
        *,
        (leaving - sum(switchers) over by_row) / greatest(1 - sum(usual_share) over by_row, 1e-9) as proportional
    from standing_out
    window by_row as (partition by from_product_id)
)

select
    category,
    from_product_id,
    to_product_id,
    round((switchers - proportional * usual_share) / (leaving + 20), 7) as rate
from rates
