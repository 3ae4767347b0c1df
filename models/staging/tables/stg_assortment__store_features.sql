with store_features as (
    {{ assortment_input('store_features') }}
)

select
    store_id,
    feature,
    number_value,
    text_value
from store_features
