{{ config(materialized='ephemeral') }}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set offers = ref('assortment', 'int_assortment__offers') %}
{% set sales_gaps = ref('assortment', 'int_assortment__sales_gaps') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set stock_weeks = ref('assortment', 'int_assortment__stock_weeks') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set shelf = "'store ' || store_id || ', ' || category" %}
{% set item = "'store ' || store_id || ', product ' || product_id" %}

with planned as (
    select * from {{ shelves }}
    where fit = 'plan'
),

products as (
    select
        product_number,
        category_number,
        product_id
    from {{ catalogue }}
),

partly_listed as (
    select
        store_number,
        product_number,
        list(struct_pack(first_week, last_week)) as spans
    from {{ listing_spans }}
    group by all
    having sum(ends_at - starts_at) < (select max(last_week) + 1 from planned)
)

{{ assortment_estimation_finding(
    'sales', 'days on which a store was closed for a week or more', 'info', "'store ' || store_id || ', ' || sale_date",
    'Not counted as days without demand. A store closed for the last 14 days is not planned.'
) }}
from {{ store_days }}
where not is_open

union all

{{ assortment_estimation_finding(
    'sales', 'shelves with next to no sales', 'info', shelf,
    'Not planned: fewer than one purchase in four weeks, or all returned.'
) }}
from planned
where not is_fitted

union all

{{ assortment_estimation_finding(
    'listings', 'weeks in which a product sold outside its listing', 'warning', item,
    'Left out of demand. If the product was in the range, widen valid_from and valid_to.'
) }}
from {{ weekly_sales }}
inner join partly_listed using (store_number, product_number)
inner join planned using (store_number, category_number)
inner join products using (product_number)
where
    purchases > 0 and week >= 0
    and len(list_filter(spans, lambda span: week between span['first_week'] and span['last_week'])) = 0

union all

{{ assortment_estimation_finding(
    'listings', 'products sold with no listing, on a shelf that has listings', 'warning', item,
    'Their time in the range is inferred from their sales.'
) }}
from {{ store_products }}
inner join planned using (shelf_key, category_key)
inner join products using (product_number)
where has_listings and not has_listing and purchases > 0

union all

{{ assortment_estimation_finding(
    'sales', 'products that stopped selling in a store for longer than chance explains', 'info', item,
    'Read as a launch, a delisting or a stock-out, and not as weeks without demand.'
) }}
from {{ sales_gaps }}
inner join planned using (shelf_key)
inner join products using (product_number)

union all

{% for is_counted, table, issue in [
    (true, 'stock', 'weeks in which a product was out of stock for a time'),
    (false, 'sales', 'weeks in which a daily seller was silent for longer than chance explains'),
] %}
    {{ assortment_estimation_finding(table, issue, 'info', item, 'Its demand is measured over the time in stock.') }}
    from {{ stock_weeks }}
    inner join products using (product_number)
    inner join planned using (store_number, category_number)
    where in_stock < 1 and is_counted = {{ is_counted | lower }}

    union all
{% endfor %}

{{ assortment_estimation_finding(
    'sales', 'products that the whole chain has stopped selling', 'info', "'product ' || product_id",
    'Not offered as adds.'
) }}
from {{ chain_products }}
inner join products using (product_number)
semi join planned using (category_key)
where has_stopped or has_faded

union all

{{ assortment_estimation_finding(
    'sales', 'products that a store lacks and that are not credible adds', 'info', item,
    'Not offered: too little evidence, or better adds fill the list. A must_carry rule overrides this.'
) }}
from {{ offers }}
inner join planned using (shelf_key)
inner join products using (product_number)
where not is_candidate and not is_carried
