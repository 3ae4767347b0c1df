with sales as (select * from {{ ref('assortment', 'stg_assortment__sales') }}),

gaps as (
    select min(gap) as gap
    from (select sale_date - lag(sale_date) over (order by sale_date) as gap from (select distinct sale_date from sales))
)

select
    min(sale_date) as history_start,
    case when count(basket_id) > 0 then 'basket' when min(gap) >= 28 then 'month' when min(gap) >= 7 then 'week' else 'day' end as grain,
    case grain when 'month' then last_day(max(sale_date)) when 'week' then max(sale_date) + 6 else max(sale_date) end as history_end,
    count(basket_id) > 0 as has_baskets,
    count(customer_id) > 0 as has_customers,
    bool_or(on_promotion) as has_promotions,
    exists (from {{ ref('assortment', 'stg_assortment__listings') }}) as has_listings,
    exists (from {{ ref('assortment', 'stg_assortment__traffic') }}) as has_traffic
from sales, gaps
