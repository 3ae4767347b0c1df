with lines as (
    {{ assortment_input('sales') }}
),

facts as (
    {{ assortment_input('facts') }}
)

select
    store_id,
    sale_date,
    -- Baskets and customers are only ever told apart, which is much quicker for numbers than for text.
    case
        when basket_id is not null then hash(basket_id)
        when has_baskets then hash('no basket', product_id)
    end as basket_id,
    if(customer_id is null, null, hash(customer_id)) as customer_id,
    product_id,
    quantity,
    revenue,
    cost,
    coalesce(on_promotion, false) as on_promotion,
    category,
    product_name,
    has_baskets and lines.basket_id is null as lacks_basket,
    case
        when store_id is null then 'lines with no store'
        when product_id is null then 'lines with no product'
        when quantity is null or revenue is null then 'lines with no quantity or no revenue'
        when quantity = 0 then 'lines with a quantity of zero'
        when quantity * revenue < 0 then 'lines whose quantity and revenue have opposite signs'
    end as flaw,
    if(flaw is null, hash(store_id, sale_date, lines.basket_id, product_id), null) as purchase_key
from lines
cross join facts
