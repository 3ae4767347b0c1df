with rules as (
    select * from {{ ref('assortment', 'stg_assortment__rules') }}
),

products as (
    select * from {{ ref('assortment', 'stg_assortment__products') }}
),

categories as (
    select distinct category from products
),

attributes as (
    unpivot products
    on brand, segment into name attribute value attribute_value
),

members as (
    select
        rules.rule_number,
        products.category,
        products.product_id,
        concat_ws(', ', nullif(products.product_name, products.product_id), 'product ' || products.product_id)
            as subject
    from rules
    inner join products on rules.product_id = products.product_id
    where not (rules.rule in ('must_carry', 'keep') and products.is_discontinued)
    union all
    select
        rules.rule_number,
        attributes.category,
        attributes.product_id,
        rules.attribute || ' ' || rules.attribute_value as subject
    from rules
    inner join attributes
        on rules.attribute = attributes.attribute and lower(rules.attribute_value) = lower(attributes.attribute_value)
    where rules.product_id is null and not (rules.rule in ('must_carry', 'keep') and attributes.is_discontinued)
),

-- A rule on a brand binds only the categories that have the brand. A rule that names no product binds whole shelves.
scopes as (
    select
        rule_number,
        category,
        list(product_id order by product_id) as product_ids,
        min(subject) as subject
    from members
    group by all
    union all by name
    select
        rules.rule_number,
        categories.category
    from rules
    cross join categories
    where rules.product_id is null and rules.attribute is null
)

select
    rules.rule_number,
    scopes.category,
    rules.store_id,
    rules.rule,
    rules.value,
    scopes.product_ids,
    scopes.subject
from rules
inner join scopes on rules.rule_number = scopes.rule_number
where coalesce(rules.category = scopes.category, true)
