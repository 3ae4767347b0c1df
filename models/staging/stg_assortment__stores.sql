select store_id, cluster
from (select distinct store_id from {{ ref('assortment', 'stg_assortment__sales') }})
left join ({{ assortment_input('stores') }}) using (store_id)
