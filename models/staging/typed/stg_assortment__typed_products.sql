{{ config(materialized='ephemeral') }}

{% set amounts = ['price', 'unit_cost', 'storage_cost'] %}
{% set sizes = ['unit_space', 'shelf_life_days'] %}
{% set counts = ['min_units', 'units_per_facing', 'case_pack'] %}

with typed as (
    {{ assortment_typed(
        'products',
        text=['product_id', 'category', 'product_name', 'segment', 'brand', 'like_product_id'],
        numbers=amounts + sizes + counts,
        yes_or_no=['is_new', 'is_discontinued'],
        as_given=['own_columns'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(['product_id', 'category', 'product_name'] + amounts, needs=['product_id']) }} as set_aside,
    case
        {{ assortment_must_be_amounts(amounts) }}
        {{ assortment_must_be_positive(sizes) }}
        {{ assortment_must_be_counts(counts) }}
    end as fault
from typed
