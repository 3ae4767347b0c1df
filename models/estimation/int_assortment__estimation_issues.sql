select * from {{ ref('assortment', 'stg_assortment__issues') }} where false
