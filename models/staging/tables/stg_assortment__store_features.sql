with stores as (
    {{ assortment_checked('stores') }}
),

cells as (
    {{ assortment_own_cells('stores', 'stores', 'store_id') }}
)

select distinct
    store_id,
    name as feature,
    if(is_number, cell, null)::double as number_value,
    if(is_number, null, cell) as text_value
from cells
where text_value is not null or isfinite(number_value)
