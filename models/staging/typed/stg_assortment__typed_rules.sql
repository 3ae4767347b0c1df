{{ config(materialized='ephemeral') }}

{% set text = ['rule', 'category', 'store_id', 'product_id', 'attribute', 'attribute_value'] %}

with typed as (
    {{ assortment_typed(
        'rules',
        text=text,
        numbers=['value'],
        as_given=['rule_number'],
    ) }}
),

kinds as (
    select * from {{ assortment_raw('rule_kinds') }}
),

listed as (
    select string_agg(kind, ', ' order by place) as all_kinds from kinds
)

select
    typed.*,
    {{ assortment_set_aside(text + ['value']) }} as set_aside,
    case
        {{ assortment_must_be_filled(['rule']) }}
        when kind is null then struct_pack(rule := 'rule must be one of ' || all_kinds, cell := rule)
        {{ assortment_must_be_among('attribute', ['brand', 'segment']) }}
        {{ assortment_must_be_filled(['attribute'], where='attribute_value is not null') }}
        {{ assortment_must_be_filled(['attribute'], where='needs_products and takes is not null') }}
        {{ assortment_must_be_filled(['attribute_value'], where='attribute is not null') }}
        {{ assortment_must_be_filled(['product_id'], where='attribute is null and needs_products') }}
        when value is null and takes is not null then {{ assortment_fault('value', 'a number') }}
        {{ assortment_must_be_counts(['value'], where="takes = 'count'") }}
        {{ assortment_must_be_shares(['value'], where="takes = 'share'") }}
    end as fault
from typed
cross join listed
left join kinds on typed.rule = kinds.kind
