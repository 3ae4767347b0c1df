{{ config(materialized='view') }}
with weights as (
    select category, cluster_id, product_id, sum(demand * visits) as weight, sum(weight) over (partition by category, cluster_id) as total
    from {{ ref('assortment', 'assortment__demand') }} inner join {{ ref('assortment', 'assortment__store_clusters') }} using (store_id) group by 1, 2, 3
)
select category, cluster_id, a.product_id as from_product_id, b.product_id as to_product_id, b.weight / (a.total - a.weight) as alpha, alpha as beta
from weights as a inner join weights as b using (category, cluster_id) where a.product_id != b.product_id
