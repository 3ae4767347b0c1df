{{ config(materialized='ephemeral') }}
{% set history = ref('assortment', 'stg_assortment__history') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set substitutions = ref('assortment', 'stg_assortment__substitutions') %}
{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set promotions = ref('assortment', 'int_assortment__promotions') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}

{% set named_categories = [] %}
{% if assortment_setting('delta') is mapping %}
    {% for category in assortment_setting('delta') %}
        {% do named_categories.append(assortment_literal(category)) %}
    {% endfor %}
{% endif %}

{{ assortment_estimation_finding(
    'traffic', 'stores with neither baskets nor traffic', 'info', "'store ' || store_id",
    'Mean units a day stand in for visits, and switching is measured only where a range changed.'
) }}
from {{ fit_stores }}
where fit = 'plan' and visits_source = 'proxy'

union all

{{ assortment_estimation_finding(
    'traffic', 'days with sales and no traffic', 'warning', "'store ' || store_id || ', ' || sale_date",
    "Filled from the store's baskets or its mean day, scaled to the traffic of the other days."
) }}
from {{ store_days }}
cross join {{ history }}
where has_traffic and receipts > 0 and not is_counted

union all

{{ assortment_estimation_finding(
    'sales', 'weeks in which a store sold a product on promotion or at a cut price', 'info', "'store ' || store_id || ', ' || category",
    "Their units are divided by the promotion's estimated lift."
) }}
from {{ promotions }}
inner join {{ shelves }} using (shelf_key)
where fit = 'plan' and week >= 0

union all

{{ assortment_estimation_finding(
    'sales', 'categories whose sales cannot tell how many shoppers switch', 'info', 'category',
    'Four in ten are assumed to (delta_source is prior). Set assortment_delta if you know better.', 'count(distinct category)'
) }}
from {{ deltas }}
where delta_source = 'prior'

union all

{{ assortment_estimation_finding(
    'sales', 'categories in assortment_delta that have no sales', 'warning', 'category',
    'Not applied. Check the spelling.'
) }}
from unnest([{{ named_categories | join(', ') }}]::varchar[]) as named (category)
anti join {{ shelves }} using (category)

union all

{{ assortment_estimation_finding(
    'sales', 'switching substitution without customer_id', 'warning', 'null',
    'Proportional substitution is used. Give sales a customer_id column.'
) }}
from {{ history }}
where {{ ('switching' in assortment_substitution_rules().values()) | lower }} and not has_customers

union all

{{ assortment_estimation_finding(
    'sales', 'history too short for the backtest', 'info', "history_start || ' to ' || history_end",
    'assortment__backtest is empty. It needs six weeks, or two more than assortment_backtest_weeks.'
) }}
from {{ history }}
where {{ (assortment_setting('backtest_weeks') != 0) | lower }} and not (select bool_or(is_backtest) from {{ fits }})

union all

{{ assortment_estimation_finding(
    'substitutions', 'pairs that are not two products of one category', 'warning',
    "from_product_id || ' to ' || to_product_id", 'Not applied: each category is planned on its own.'
) }}
from {{ substitutions }}
left join {{ products }} as source on from_product_id = source.product_id
left join {{ products }} as target on to_product_id = target.product_id
where not coalesce(source.category = target.category and from_product_id != to_product_id, false)

union all

{{ assortment_estimation_finding(
    'substitutions', 'first choices whose rates add up to more than 1', 'warning', 'from_product_id',
    'Scaled down to add up to 1.'
) }}
from (
    select from_product_id from {{ substitutions }}
    group by all
    having greatest(sum(rate), sum(coalesce(stockout_rate, rate))) > 1.000001
)
