{% set stock = ref('assortment', 'stg_assortment__stock') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set parameters = assortment_parameters() %}

with store_weeks as (
    select
        store_id,
        store_number,
        week,
        count(*) as days,
        count(*) filter (where receipts > 0) as trading_days
    from {{ store_days }}
    group by all
),

counted as (
    select
        store_id,
        product_id,
        week,
        bit_or(day_bit) as days_counted,
        bit_or(if(in_stock is null and on_hand <= 0, day_bit, 0)) as days_empty,
        avg(coalesce(1 - in_stock, 0)) as given_out_share
    from {{ stock }}
    inner join {{ calendar }} on stock_date = sale_date
    group by all
),

-- A table of daily rows may list only the days with a stock-out. One with a single row in every week is weekly.
grain as (
    select max(bit_count(days_counted)) > 1 as is_daily from counted
),

sell_outs as (
    select
        store_number,
        product_number,
        week,
        coalesce(purchases, 0) > 0 as has_sold,
        if(is_daily, days, 1) as rows_due,
        -- Stock runs down on an empty day after one that was not. The week's first day must have had a sale.
        ~(days_empty << 1) & (~1 | coalesce(days_sold, has_sold::integer)) as days_opening_with_stock,
        if(is_daily, days_empty & days_opening_with_stock, 0) as days_run_down,
        bit_count(days_run_down) as run_down,
        -- Where only the week's total is known, a closing stock of nothing on every day must hide deliveries.
        case
            when is_daily and days_sold is not null then bit_count(days_empty & ~days_run_down & days_sold)
            when has_sold and days_empty = days_counted then bit_count(days_empty & ~days_run_down)
            else 0
        end as refilled,
        given_out_share * bit_count(days_counted) + bit_count(days_empty)
        - {{ parameters.run_down_share }} * run_down - {{ parameters.refilled_share }} * refilled as time_out
    from counted
    cross join grain
    inner join store_weeks using (store_id, week)
    inner join {{ catalogue }} using (product_id)
    left join {{ weekly_sales }} using (store_number, product_number, week)
),

-- Without a count of stock, silent days give away a product that has so far sold nearly every day.
daily_sellers as (
    select
        store_number,
        product_number
    from {{ weekly_sales }}
    group by all
    having max(bit_count(days_sold)) >= {{ parameters.daily_seller_days }}
),

silent_days as (
    select
        store_number,
        product_number,
        week,
        trading_days,
        bit_count(days_sold) as selling_days,
        sum(selling_days) over earlier / (sum(trading_days) over earlier + 1) as usual_share
    from {{ weekly_sales }}
    semi join daily_sellers using (store_number, product_number)
    inner join store_weeks using (store_number, week)
    where days_sold is not null
    window earlier as (
        partition by store_number, product_number order by week rows between unbounded preceding and 1 preceding
    )
)

select
    store_number,
    product_number,
    week,
    round(greatest(1 - time_out / rows_due, if(has_sold, {{ parameters.least_in_stock }}, 0)), 6)::double as in_stock,
    true as is_counted
from sell_outs
union all
select
    store_number,
    product_number,
    week,
    selling_days / trading_days as in_stock,
    false as is_counted
from silent_days
anti join sell_outs using (store_number, product_number, week)
where
    usual_share >= {{ parameters.daily_seller_share }}
    and trading_days * pow(1 - usual_share, trading_days - selling_days) < {{ parameters.inner_gap_chance }}
