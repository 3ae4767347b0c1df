with scores as (
    select * from {{ ref('assortment', 'int_assortment__scores') }}
),

shelves as (
    select * from {{ ref('assortment', 'int_assortment__shelves') }}
)

select
    shelves.store_id,
    shelves.category,
    scores.product_id,
    scores.score,
    scores.rank,
    if(scores.has_sales, 'demand', 'attributes') as basis
from scores
inner join shelves on scores.shelf_number = shelves.shelf_number
{{ assortment_keep_other_categories() }}
