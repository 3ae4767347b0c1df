{{ config(materialized='ephemeral') }}

{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set shelves = ref('assortment', 'stg_assortment__shelves') %}
{% set listings = ref('assortment', 'stg_assortment__listings') %}
{% set traffic = ref('assortment', 'stg_assortment__traffic') %}

with described as (
    {{ assortment_checked('stores') }}
),

sized as (
    select * from {{ shelves }}
    where capacity is not null
),

trade as (
    select
        store_id,
        unnest(categories_sold) as category
    from {{ stores }}
)

select
    {{ assortment_input_issue(
        'shelves', 'shelves with no capacity', 'info', "'store ' || store_id || ', ' || category",
        'Given the space that the current range needs.'
    ) }}
from trade
anti join sized as given on trade.category = given.category and trade.store_id = given.store_id
where
    trade.category not in (
        select sized.category from sized
        where sized.store_id is null
    )

union all
select
    {{ assortment_input_issue(
        'sales', 'stores that differ only in leading zeros or case', 'warning', "'store ' || store_id",
        'Planned apart, as ids are text. Write them alike to join them.'
    ) }}
from (select store_id from {{ stores }} qualify count(*) over (partition by lower(ltrim(store_id, '0'))) > 1)

{% for table, relation, treatment in [
    ('stores', 'described', 'Clustered on their sales alone.'),
    ('listings', listings, 'Their ranges are inferred from their sales.'),
    ('traffic', traffic, "Visits are counted from baskets or, without baskets, estimated from the store's sales."),
] %}
    union all
    select
        {{ assortment_input_issue(
            table, 'stores with no row in ' ~ table, 'info', "'store ' || store_id", treatment
        ) }}
    from {{ stores }}
    anti join {{ relation }} using (store_id)
{% endfor %}
