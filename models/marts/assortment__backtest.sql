select
    '' as category, 'all' as scope, history_start as test_start, history_end as test_end, 0::bigint as store_products, 0::double as actual_units,
    0::double as model_error, 0::double as naive_error, 0::double as model_bias, 0::double as naive_bias
from {{ ref('assortment', 'stg_assortment__history') }} where false
