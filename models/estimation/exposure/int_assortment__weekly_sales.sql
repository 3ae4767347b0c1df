{% set history = ref('assortment', 'stg_assortment__history') %}
{% set sales = ref('assortment', 'stg_assortment__sales') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}

with stores as (
    select distinct
        store_id,
        store_number
    from {{ store_days }}
),

weekly as (
    select
        store_number,
        category_number,
        product_number,
        week,
        sum(quantity) as units,
        -- Totals do not count baskets, so each unit stands for one.
        sum(if(quantity > 0, if(has_baskets, 1, greatest(quantity, 1)), 0)) as purchases,
        sum(if(quantity > 0, quantity * quantity, 0)) as square_units,
        sum(if(on_promotion, quantity, 0)) > 0.25 * abs(units) as is_promoted
    from {{ sales }}
    inner join {{ catalogue }} using (product_id)
    inner join {{ calendar }} using (sale_date)
    inner join stores using (store_id)
    cross join {{ history }}
    group by store_number, category_number, product_number, week
),

partly_listed as (
    select
        store_number,
        product_number,
        list((first_week, last_week)) as spans
    from {{ listing_spans }}
    group by all
    having sum(ends_at - starts_at) < (select max(week) + 1 from {{ calendar }})
)

select
    weekly.*,
    coalesce(len(list_filter(spans, lambda span: week between span[1] and span[2])) > 0, true) as is_listed
from weekly
left join partly_listed using (store_number, product_number)
