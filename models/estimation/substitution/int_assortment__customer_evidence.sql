{{ config(materialized='ephemeral') }}
{% set switches = ref('assortment', 'int_assortment__switches') %}
{% set layers = assortment_layers()[1:] %}
{% set contrasts = [] %}
{% for layer in layers %}{% do contrasts.append('contrast_' ~ layer) %}{% endfor %}
{% set rounds = 12 %}

-- Each switch came through one layer. Expectation-maximisation shares it among those that could have carried it.
with recursive mixtures (category, round, strengths) as (
    select distinct
        category,
        0,
        list_resize([]::double[], {{ layers | length + 1 }}, {{ 1 / (layers | length + 1) }})
    from {{ switches }}
    union all
    select
        category,
        any_value(round) + 1,
        [
            {% for layer in assortment_layers() %}
                sum(
                    switchers * strengths[{{ layer + 1 }}] * layer_chances[{{ layer + 1 }}]
                    / list_dot_product(strengths, layer_chances)
                ) / sum(switchers),
            {% endfor %}
        ]
    from mixtures
    inner join {{ switches }} using (category)
    where round < {{ rounds }} and list_dot_product(strengths, layer_chances) > 0
    group by category
),

-- One Newton step from there gives the likelihood in the form of a regression, so that it adds to that of the sales.
steps as (
    select
        category,
        switchers,
        list_dot_product(strengths, layer_chances) as chance,
        {% for layer in layers %}
            (layer_chances[{{ layer + 1 }}] - proportional_chance) / chance as contrast_{{ layer }},
        {% endfor %}
        2 - proportional_chance / chance as response
    from mixtures
    inner join {{ switches }} using (category)
    where round = {{ rounds }} and chance > 0
)

select
    category,
    'customers' as evidence,
    {{ assortment_normal_equations(contrasts, 'response', 'switchers / 2') }}
from steps
group by category
