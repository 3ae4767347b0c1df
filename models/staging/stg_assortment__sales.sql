select
    purchases.store_id,
    purchases.sale_date,
    purchases.basket_id,
    purchases.customer_id,
    purchases.product_id,
    products.category,
    purchases.quantity,
    purchases.revenue,
    purchases.on_promotion
from {{ ref('assortment', 'stg_assortment__purchases') }} as purchases
inner join {{ ref('assortment', 'stg_assortment__products') }} as products on purchases.product_id = products.product_id
where purchases.quantity != 0
