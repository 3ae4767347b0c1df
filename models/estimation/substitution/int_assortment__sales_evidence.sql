{{ config(materialized='ephemeral') }}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set group_shares = ref('assortment', 'int_assortment__group_shares') %}
{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}
{% set layers = assortment_layers()[1:] %}
{% set contrasts = [] %}
{% for layer in layers %}{% do contrasts.append('contrast_' ~ layer) %}{% endfor %}

with sampled as (
    select
        shelf_key,
        last_week,
        avg(delta) as delta,
        avg(promotion_weight) as promotion_weight
    from {{ shelves }}
    inner join {{ deltas }} using (category_key)
    where is_studied
    group by all
),

presence as (
    select
        weeks.*,
        last_week,
        delta,
        {{ assortment_presence() }} as presence
    from {{ product_weeks }} as weeks
    inner join sampled using (shelf_key)
),

{{ assortment_missing_by_layer('presence', group_shares) }},

regular_weeks as (
    select
        shelf_key,
        category_key,
        product_number,
        week,
        (last_week - week) // 4 as month,
        {% for layer in layers %}
            delta * (missing_{{ layer }} - missing_0) / greatest(1 + delta * missing_0, 0.5) as contrast_{{ layer }},
        {% endfor %}
        weeks.units,
        weeks.exposure * own_rate as usual,
        usual * sum(weeks.units) over by_week / sum(usual) over by_week as expected
    from missing_by_layer as weeks
    inner join {{ store_products }} using (shelf_key, category_key, product_number)
    where usual > 0 and promotion_lift = 1
    window by_week as (partition by shelf_key, week)
),

-- Does a product sell more than the rest of its shelf in weeks when more is missing from its own group?
weeks as (
    select
        regular_weeks.* exclude (units, usual, expected),
        units / expected - 1 as response,
        expected / (units_an_occasion + {{ parameters.prior_drift.product }} * expected) as weight
    from regular_weeks
    inner join {{ chain_products }} using (category_key, product_number)
    where expected > 0
),

-- A product's months take up its season and trend.
{{ assortment_demeaned(
    'contrasts', 'weeks', ['response'] + contrasts,
    ['shelf_key, product_number', 'category_key, product_number, month', 'shelf_key, week']
) }},

-- Neighbouring weeks err alike, so they count for half.
sums as (
    select
        *,
        weight / (2 * greatest(avg(weight * pow(response, 2)) over (partition by category_key), 1)) as precision
    from contrasts
)

select
    category_key,
    'sales' as evidence,
    {{ assortment_normal_equations(contrasts, 'response', 'precision') }}
from sums
group by category_key
