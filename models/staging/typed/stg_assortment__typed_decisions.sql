{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'decisions',
        text=['store_id', 'product_id', 'action', 'decision', 'note'],
    ) }}
)

select
    *,
    case
        when excluded_as is not null then excluded_as
        when decision is null and note is null then 'rows with neither a decision nor a note'
        when decision is null and product_id is null then 'rows with no product_id'
    end as set_aside,
    case
        {{ assortment_must_be_filled(['product_id', 'action']) }}
        {{ assortment_must_be_among('action', ['add', 'drop']) }}
        {{ assortment_must_be_among('decision', ['accept', 'reject']) }}
    end as fault,
    case
        when decision is null then null
        when (action = 'add') = (decision = 'accept') then 'carry'
        else 'not_carry'
    end as wish,
    -- To reject a change in every store leaves alone those that could not have made it.
    if(store_id is null and decision = 'reject' and action = 'add', null, wish) as outcome_where_carried,
    if(store_id is null and decision = 'reject' and action = 'drop', null, wish) as outcome_elsewhere
from typed
