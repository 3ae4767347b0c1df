select
    'sales' as table_name,
    'Lines with no quantity' as issue,
    'info' as severity,
    count(*) as row_count,
    min(product_id) as example,
    'Set aside.' as treatment
from {{ ref('assortment', 'stg_assortment__purchases') }}
where quantity = 0
having count(*) > 0
