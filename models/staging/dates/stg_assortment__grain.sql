{#- Holidays shift a few of a weekly export's dates. #}
{% set regular_share = 0.8 %}

with store_days as (
    select * from {{ ref('assortment', 'stg_assortment__store_days') }}
    where sale_date is not null and excluded_as is null
),

store_steps as (
    select
        lag(sale_date) over (partition by store_id order by sale_date) as earlier,
        sale_date as later
    from store_days
    qualify earlier < later
),

chain_steps as (
    select
        lag(sale_date) over (order by sale_date) as earlier,
        sale_date as later
    from store_days
    where not exists (select 1 from store_steps)
    qualify earlier < later
),

all_steps as (
    select * from store_steps
    union all
    select * from chain_steps
),

steps as (
    select
        avg((day(earlier) = day(later) or (earlier = last_day(earlier) and later = last_day(later)))::integer)
        >= {{ regular_share }} as is_monthly,
        avg(((later - earlier) % 7 = 0)::integer) >= {{ regular_share }} as is_weekly,
        count(distinct [earlier, later]) as different_steps,
        min(later - earlier) as shortest_step,
        quantile_disc(later - earlier, 0.5) as usual_step
    from all_steps
),

weekdays as (
    select
        isodow(sale_date) as weekday,
        sum(lines) as lines,
        sum(with_basket) as with_basket,
        min(sale_date) as first_date
    from store_days
    group by all
),

totals as (
    select
        sum(with_basket) >= sum(lines) / 2 as has_baskets,
        arg_min(weekday, (-lines, first_date)) as first_weekday
    from weekdays
)

select
    has_baskets,
    case
        when has_baskets then 'basket'
        when is_monthly then 'month'
        when is_weekly then 'week'
        else 'day'
    end as grain,
    first_weekday,
    usual_step,
    -- Fortnights, four-week periods and quarters.
    grain in ('week', 'month') and different_steps >= 3
    and shortest_step > if(is_monthly, 31, 7) as has_longer_spans
from totals
cross join steps
