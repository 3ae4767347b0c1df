{% set lines = ref('assortment', 'stg_assortment__lines') %}

-- Few lines share a purchase. Sorting one number finds them in a fraction of the time and memory of grouping all.
with repeated as (
    select purchase_key
    from {{ lines }}
    where purchase_key is not null
    qualify purchase_key = lag(purchase_key) over (order by purchase_key)
)

select
    purchase_key,
    store_id,
    sale_date,
    basket_id,
    min(customer_id) as customer_id,
    product_id,
    -- Rounding makes the sums independent of their order, and a cancelled weight exactly zero.
    round(sum(quantity), 6) as quantity,
    round(sum(revenue), 6) as revenue,
    if(count(cost) = count(*), round(sum(abs(cost) * sign(quantity)), 6), null) as cost,
    bool_or(on_promotion) as on_promotion,
    min(category) as category,
    min(product_name) as product_name,
    bool_or(lacks_basket) as lacks_basket,
    count(*) as line_count,
    count(*) filter (where quantity < 0) as return_count
from {{ lines }}
semi join repeated using (purchase_key)
group by purchase_key, store_id, sale_date, basket_id, product_id
