{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}

with spans as (
    select
        shelf_key,
        category_key,
        product_number,
        starts_at,
        least(ends_at, shelves.last_week + 1) as ends_at,
        shelves.last_week + 1 as history_ends_at
    from {{ listing_spans }} as spans
    inner join {{ shelves }} as shelves using (store_number, category_number)
    where spans.first_week <= shelves.last_week
)

select
    shelf_key,
    category_key,
    product_number,
    max(ends_at = history_ends_at) as is_listed_now,
    -- The stretches before, between and after the spans.
    list_filter(
        list_zip([0] || list_sort(list(ends_at)), list_sort(list(starts_at)) || [any_value(history_ends_at)]),
        lambda gap: gap[2] > gap[1]
    ) as gaps
from spans
group by shelf_key, category_key, product_number
