{{ config(materialized='ephemeral') }}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set rules = ref('assortment', 'stg_assortment__rules') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set named = "concat_ws(', ', nullif(product_name, product_id), 'product ' || product_id)" %}

with planned as (
    select * from {{ shelves }}
    where fit = 'plan' and is_fitted
),

products as (
    select
        chain.*,
        product_id,
        product_name
    from {{ chain_products }} as chain
    semi join planned using (category_key)
    inner join {{ catalogue }} using (product_number)
    inner join {{ products }} using (product_id)
)

{{ assortment_estimation_finding(
    'sales', 'less than a year of sales, so no season is known', 'info', "months_known || ' months'",
    "Demand is that of the last weeks, whatever the plan's season. Give 60 weeks or more."
) }}
from {{ fits }}
where fit = 'plan' and months_known < year_months

union all

{{ assortment_estimation_finding(
    'sales', 'products that may be seasonal or new: they began to sell lately', 'warning', named,
    'Forecast at the rate of their own weeks, with is_season_unknown set in assortment__demand. Exclude one by a rule '
    ~ 'if its season ends before the plan.'
) }}
from products
where is_season_unknown

union all

{{ assortment_estimation_finding(
    'sales', 'categories that came to a store late, and may be seasonal', 'info', "'store ' || store_id || ', ' || category",
    'Rated on the weeks since their first sale there.'
) }}
from planned
anti join {{ shelf_weeks }} as weeks on planned.shelf_key = weeks.shelf_key and week = 0

union all

{{ assortment_estimation_finding(
    'products', 'new products that have never sold', 'info', named,
    'Forecast from their attributes, names and like_product_id (demand_source is attributes).'
) }}
from products
where is_new and is_unsold and not is_discontinued

union all

{{ assortment_estimation_finding(
    'rules', 'must_carry rules for discontinued products', 'warning', named,
    'Not applied: a discontinued product is never planned.'
) }}
from {{ rules }}
inner join products using (product_id)
where rule = 'must_carry' and is_discontinued
