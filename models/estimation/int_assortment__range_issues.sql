{{ config(materialized='view') }}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set listed_products = ref('assortment', 'int_assortment__listed_products') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set sales_gaps = ref('assortment', 'int_assortment__sales_gaps') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set store_demand = ref('assortment', 'int_assortment__store_demand') %}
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
        product_id
    from {{ catalogue }}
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
inner join planned using (store_number, category_number)
inner join products using (product_number)
where not is_listed and purchases > 0
union all
{{ assortment_estimation_finding(
    'listings', 'products sold with no listing, on a shelf that has listings', 'warning', item,
    'Their time in the range is inferred from their sales.'
) }}
from {{ sold_products }}
inner join planned using (shelf_key, category_key)
anti join {{ listed_products }} using (shelf_key, product_number)
inner join products using (product_number)
where has_listings
union all
{{ assortment_estimation_finding(
    'sales', 'products that stopped selling in a store for longer than chance explains', 'info', item,
    'Read as a launch, a delisting or a gap in the range, and not as weeks without demand.'
) }}
from {{ sales_gaps }}
inner join planned using (shelf_key)
inner join products using (product_number)
union all
{{ assortment_estimation_finding(
    'sales', 'products that the whole chain has stopped selling', 'info', "'product ' || product_id",
    'Not offered as adds.'
) }}
from {{ product_lives }}
inner join products using (product_number)
semi join planned using (category_key)
where is_discontinued or faded_to is not null
union all
{{ assortment_estimation_finding(
    'sales', 'products that a store lacks and that are not credible adds', 'info', item,
    'Not offered: too little evidence, or better adds fill the list. A must_carry rule overrides this.'
) }}
from {{ store_demand }}
inner join planned using (shelf_key)
inner join products using (product_number)
where not is_candidate
