{{ config(materialized='ephemeral') }}

{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set shelves = ref('assortment', 'stg_assortment__shelves') %}
{% set listings = ref('assortment', 'stg_assortment__listings') %}
{% set stock = ref('assortment', 'stg_assortment__stock') %}
{% set traffic = ref('assortment', 'stg_assortment__traffic') %}
{% set what_if = ref('assortment', 'stg_assortment__what_if') %}

with described as (
    select distinct store_id from ({{ assortment_checked('stores') }})
)

{% for table, relation, column in [
    ('stores', 'described', 'store_id'),
    ('shelves', shelves, 'store_id'),
    ('shelves', shelves, 'category'),
    ('listings', listings, 'store_id'),
    ('listings', listings, 'product_id'),
    ('stock', stock, 'store_id'),
    ('stock', stock, 'product_id'),
    ('traffic', traffic, 'store_id'),
    ('what_if', what_if, 'store_id'),
    ('what_if', what_if, 'product_id'),
] %}
    {% set known = {'store_id': 'store with sales', 'product_id': 'planned product', 'category': 'category'}[column] %}
    select
        {{ assortment_input_issue(
            table, 'rows that match no ' ~ known, 'warning', "'" ~ column ~ " ' || " ~ column,
            'Not used. Check the spelling, and any leading zeros.'
        ) }}
    from {{ relation }}
    anti join {{ stores if column == 'store_id' else products }} using ({{ column }})
    where {{ column }} is not null
    {% if not loop.last %}union all{% endif %}
{% endfor %}
