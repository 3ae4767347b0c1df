{{ config(materialized='ephemeral') }}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set size = "(\\d+ ?x ?)?\\d+([.,]\\d+)? ?(kg|g|mg|ml|cl|l|ltr|oz|lb|ct|pk|pack|pcs|cm|mm)\\b" %}

with names as (
    select
        product_id,
        category,
        count(*) over (partition by category) as category_products,
        lower(coalesce(brand, '')) as brand,
        lower(product_name) as name,
        nullif(replace(replace(regexp_extract(name, '{{ size }}'), ' ', ''), ',', '.'), '') as size,
        regexp_extract_all(regexp_replace(name, '{{ size }}', ' ', 'g'), '\pL[\pL\pN]{2,}') as words
    from {{ products }}
),

words as (
    select
        product_id,
        category,
        category_products,
        brand,
        unnest(words) as word,
        generate_subscripts(words, 1) as place
    from names
),

-- A word groups products if some have it and some do not.
telling_words as (
    select *
    from words
    where not contains(brand, word)
    qualify
        count(distinct product_id) over (partition by category, word)
        between 2 and {{ assortment_parameters().common_word_share }} * category_products
),

-- Names tend to begin with the make and end with the kind: "Hollin Farm soured cream".
ends as (
    select
        product_id,
        arg_min(word, place) as first_word,
        arg_max(word, place) as last_word
    from telling_words
    group by all
)

select
    product_id,
    size,
    first_word,
    last_word
from names
left join ends using (product_id)
