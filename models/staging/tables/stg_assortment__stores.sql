with stores as (
    {{ assortment_input('stores') }}
)

select
    selling.store_id,
    stores.cluster
from (select distinct store_id from {{ ref('assortment', 'stg_assortment__sales') }}) as selling
left join stores on selling.store_id = stores.store_id
