{{ config(materialized='view') }}

{% set text = ['rule', 'category', 'store_id', 'product_id', 'attribute', 'attribute_value'] %}
{% set product_rules = ['must_carry', 'exclude'] %}
{% set count_rules = ['min_products', 'max_products', 'max_changes'] %}
{% set share_rules = ['min_space_share', 'max_space_share', 'min_demand_coverage'] %}

with typed as (
    {{ assortment_typed(
        'rules',
        text=text,
        numbers=['value'],
        as_given=['rule_number'],
    ) }}
)

select
    *,
    {{ assortment_set_aside(text + ['value']) }} as set_aside,
    case
        {{ assortment_must_be_filled(['rule']) }}
        {{ assortment_must_be_among('rule', product_rules + count_rules + share_rules) }}
        {{ assortment_must_be_among('attribute', ['brand', 'segment']) }}
        {{ assortment_must_be_filled(['attribute'], where='attribute_value is not null') }}
        {{ assortment_must_be_filled(['attribute'], where="rule like '%space_share'") }}
        {{ assortment_must_be_filled(['attribute_value'], where='attribute is not null') }}
        {{ assortment_must_be_filled(['product_id'], where='attribute is null and rule in ' ~ product_rules) }}
        when value is null and rule not in {{ product_rules }} then {{ assortment_fault('value', 'a number') }}
        {{ assortment_must_be_counts(['value'], where='rule in ' ~ count_rules) }}
        {{ assortment_must_be_shares(['value'], where='rule in ' ~ share_rules) }}
    end as fault
from typed
