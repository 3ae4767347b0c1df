{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set offers = ref('assortment', 'int_assortment__offers') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set own_weight = assortment_parameters().own_weight %}
{% set layers = assortment_layers() %}

-- First choices are the products that the shelf has had or may have. Only their shoppers can a plan win back.
with choices as (
    select
        shelf_key,
        product_number,
        category,
        {% for layer in layers %}
            code_{{ layer }},
        {% endfor %}
        if(was_carried or is_candidate, rough_rate, 0) as wanted
    from {{ offers }}
    inner join {{ shelves }} using (shelf_key, category_key)
    inner join {{ catalogue }} using (category, product_number)
    where fit = 'plan'
),

{{ assortment_group_totals('with_wanted', 'choices', 'wanted', 'wanted') }},

-- If a product is missing and all its shoppers try its group, the rest of the group sells more by this share.
shares as (
    select
        shelf_key,
        product_number,
        {% for layer in layers %}
            code_{{ layer }},
            coalesce({{ assortment_ratio('wanted', 'wanted_' ~ layer ~ ' - ' ~ (1 - own_weight) ~ ' * wanted') }}, 0)
                as share_{{ layer }},
        {% endfor %}
        category
    from with_wanted
),

{{ assortment_group_totals('with_group_shares', 'shares', 'group_share', 'share_#') }}

select * from with_group_shares
