select
    category, product_id, -1 as segment_code, -1 as brand_code, -1 as price_band_code
    {% for m in ['alpha', 'beta'] %},
    true as {{ m }}_by_demand, 0::double as {{ m }}_segment_affinity, 0::double as {{ m }}_brand_affinity,
    0::double as {{ m }}_price_affinity, 1::double as {{ m }}_rest
    {% endfor %}
from {{ ref('assortment', 'stg_assortment__products') }}
