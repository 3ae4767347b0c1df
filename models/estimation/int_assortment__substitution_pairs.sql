select category, product_id as from_product_id, product_id as to_product_id, 0::double as alpha, 0::double as beta
from {{ ref('assortment', 'stg_assortment__products') }} where false
