{{ config(materialized='ephemeral') }}
{% set decisions = ref('assortment', 'int_assortment__decisions') %}
{% set demand = ref('assortment', 'int_assortment__demand') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set rules = ref('assortment', 'int_assortment__rules') %}

with settled as (
    select
        category,
        store_id,
        product_id,
        if(outcome = 'carry', 'must_carry', 'exclude') as rule,
        'decision' as origin
    from {{ decisions }}
    where outcome is not null
    union all
    select
        category,
        store_id,
        product_id,
        'exclude' as rule,
        'discontinued' as origin
    from {{ demand }}
    inner join {{ products }} using (category, product_id)
    where is_discontinued and is_carried
)

select
    rule_number,
    category,
    store_id,
    rule,
    value,
    product_ids,
    subject,
    'rule' as origin
from {{ rules }}
union all by name
select
    category,
    store_id,
    rule,
    origin,
    list(product_id order by product_id) as product_ids,
    string_agg(product_name, '; ' order by product_id) as subject
from settled
inner join {{ products }} using (category, product_id)
group by all
