{% set products = ref('assortment', 'stg_assortment__products') %}
{% set attributes = ref('assortment', 'int_assortment__attributes') %}
{% set parameters = assortment_parameters() %}

with products as (
    select * from {{ products }}
    where category is not null
),

groups as (
    select
        category,
        layer,
        unnest(groups) as members,
        generate_subscripts(groups, 1) as value_number
    from {{ attributes }}
),

members as (
    select
        category,
        layer,
        value_number,
        unnest(members) as product_id
    from groups
),

-- Layer 0 is the whole category.
layers as (
    select
        category,
        layer,
        role
    from {{ attributes }}
    union all
    select distinct
        category,
        0 as layer,
        'category' as role
    from products
),

-- Products whose value is unknown form a group, unless they name a product that they are like.
described as (
    select
        products.product_id,
        products.category,
        layers.layer,
        role,
        coalesce(own.value_number, alike.value_number, 0) as value,
        ln(nullif(price, 0)) as log_price
    from products
    inner join layers using (category)
    left join members as own on products.product_id = own.product_id and layers.layer = own.layer
    left join members as alike
        on like_product_id = alike.product_id and layers.layer = alike.layer and products.category = alike.category
),

-- A group is split at a wide gap between its prices, and where they stray very far from its middle.
priced as (
    select
        *,
        log_price - avg(log_price) over (partition by category, layer, value) as off_middle,
        round(off_middle / ln({{ parameters.price_reach }}))::integer as price_class,
        log_price - lag(log_price) over by_price > ln({{ parameters.price_step }}) as is_above_a_gap
    from described
    window by_price as (partition by category, layer, value order by log_price)
),

stepped as (
    select
        *,
        count(*) filter (where is_above_a_gap) over (partition by category, layer, value order by log_price)
            as gaps_below
    from priced
),

coded as (
    select
        *,
        dense_rank() over (partition by category, layer order by value, gaps_below, coalesce(price_class, 0))::integer
            as code
    from stepped
)

select
    product_id,
    category,
    row_number() over (order by category, product_id)::integer as product_number,
    dense_rank() over (order by category)::integer as category_number,
    {% for layer in assortment_layers() %}
        max(code) filter (where layer = {{ layer }}) as code_{{ layer }},
    {% endfor %}
    max(value) filter (where role = 'segment') as segment_number
from coded
group by product_id, category
