{{ config(materialized='ephemeral') }}

{% set sales = ref('assortment', 'stg_assortment__sales') %}
{% set history = ref('assortment', 'stg_assortment__history') %}
{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set shelves = ref('assortment', 'stg_assortment__shelves') %}
{% set listings = ref('assortment', 'stg_assortment__listings') %}
{% set traffic = ref('assortment', 'stg_assortment__traffic') %}

with described as (
    {{ assortment_input('stores') }}
),

trade as (
    select
        store_id,
        sale_date,
        category
    from {{ sales }}
    group by grouping sets ((store_id, sale_date), (store_id, category))
),

silences as (
    select
        store_id,
        sale_date + case grain when 'month' then 31 when 'week' then 7 else 1 end as silent_from,
        lead(sale_date, 1, history_end + 1) over (partition by store_id order by sale_date) - silent_from as days
    from trade
    cross join {{ history }}
    where sale_date is not null
)

select
    {{ assortment_input_issue(
        'sales', 'stores with no sales for two weeks or more', 'warning',
        "format('store {}, {} days from {}', store_id, days, silent_from)",
        'Taken as closed, and those days left out of its rates, unless it sells so little that the silence is chance.',
        'count(distinct store_id)'
    ) }}
from silences
where days >= 14

union all
select
    {{ assortment_input_issue(
        'shelves', 'shelves with no capacity', 'info', "'store ' || store_id || ', ' || category",
        'Given the space that the current range needs.'
    ) }}
from trade
where
    category is not null
    and not exists (
        select 1 from {{ shelves }} as given
        where given.category = trade.category and coalesce(given.store_id = trade.store_id, true)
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
    select {{ assortment_input_issue(table, 'stores with no row in ' ~ table, 'info', "'store ' || store_id", treatment) }}
    from {{ stores }}
    anti join {{ relation }} using (store_id)
{% endfor %}
