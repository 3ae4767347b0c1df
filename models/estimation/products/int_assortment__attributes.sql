{% set products = ref('assortment', 'stg_assortment__products') %}
{% set product_attributes = ref('assortment', 'stg_assortment__product_attributes') %}
{% set name_attributes = ref('assortment', 'int_assortment__name_attributes') %}
{% set parameters = assortment_parameters() %}

with products as (
    select
        *,
        {{ assortment_price_level() }} as price_level
    from {{ products }}
    inner join {{ name_attributes }} using (product_id)
    where category is not null
),

-- `role` sets the prior. Of two attributes with one role, or with the same groups, the lower rank is taken.
offered as (
    select
        product_id,
        unnest([
            'segment', 'last word of the name', 'brand', 'first word of the name', 'price_level', 'size in the name'
        ]) as attribute,
        unnest([segment, last_word, brand, first_word, price_level::varchar, size]) as value,
        unnest(['segment', 'segment', 'brand', 'brand', 'price', 'other']) as role,
        unnest([1, 5, 2, 6, 7, 4]) as rank
    from products
    union all
    select
        product_id,
        attribute,
        attribute_value as value,
        'other' as role,
        3 as rank
    from {{ product_attributes }}
),

groups as (
    select
        category,
        attribute,
        role,
        rank,
        lower(value) as value,
        list(product_id order by product_id) as members
    from offered
    inner join products using (product_id)
    where value is not null
    group by all
),

category_sizes as (
    select
        category,
        count(*) as category_products
    from products
    group by all
),

-- An attribute informs if it puts some products together and keeps others apart. A column of the user's own must do so
-- for half of them, or it is a code or a note.
informative as (
    select
        category,
        attribute,
        role,
        rank,
        sum(hash(members)) as grouping,
        sum(len(members)) filter (where len(members) > 1) / category_products as grouped_share,
        sum(pow(len(members) / category_products, 2)) as match_chance
    from groups
    inner join category_sizes using (category)
    group by category, attribute, role, rank, category_products
    having grouped_share >= if(role = 'other', 0.5, 1e-9) and max(len(members)) < category_products
    qualify row_number() over (partition by category, grouping order by rank, attribute) = 1
),

one_a_role as (
    select *
    from informative
    qualify role = 'other' or row_number() over (partition by category, role order by rank) = 1
),

-- Where the user's columns are too many, those with a handful of even groups come first.
chosen as (
    select
        category,
        attribute,
        role,
        row_number() over (
            partition by category
            order by role = 'other', if(role = 'other', round(abs(ln(5 * match_chance)), 6), rank), attribute
        )::integer as layer
    from one_a_role
    qualify layer <= {{ parameters.attributes }}
)

select
    category,
    layer,
    attribute,
    role,
    case role
        {% for role, strength in parameters.prior_strengths.items() %}
            when '{{ role }}' then {{ strength }}
        {% endfor %}
    end::double as prior_strength,
    list(members order by value) as groups
from chosen
inner join groups using (category, attribute, role)
group by category, layer, attribute, role
