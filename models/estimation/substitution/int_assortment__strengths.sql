{% set attributes = ref('assortment', 'int_assortment__attributes') %}
{% set customer_evidence = ref('assortment', 'int_assortment__customer_evidence') %}
{% set sales_evidence = ref('assortment', 'int_assortment__sales_evidence') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set parameters = assortment_parameters() %}
{% set prior_precision = 1 / parameters.strength_spread ** 2 %}
{% set sweeps = 10 %}

with recursive categories as (
    select distinct
        category,
        category_key
    from {{ shelves }}
    where fit = 'plan'
),

regressions as (
    select
        category,
        evidence,
        information,
        scores
    from {{ sales_evidence }}
    inner join categories using (category_key)
    union all by name
    select * from {{ customer_evidence }}
),

-- No amount of one kind of evidence makes the model exact.
capped as (
    select
        *,
        least(
            {{ 1 / parameters.least_strength_error ** 2 }}
            / (list_max(list_transform(range(1, len(scores) + 1), lambda layer: information[layer][layer])) + 1e-9),
            1
        ) as weight
    from regressions
),

terms as (
    select
        own.category,
        own.layer,
        other.layer as other_layer,
        coalesce(sum(weight * information[own.layer][other.layer]), 0)
        + if(own.layer = other.layer, {{ prior_precision }}, 0) as term,
        coalesce(sum(weight * scores[own.layer]), 0) + {{ prior_precision }} * own.prior_strength as score
    from {{ attributes }} as own
    inner join {{ attributes }} as other using (category)
    left join capped using (category)
    group by own.category, own.layer, other.layer, own.prior_strength
),

equations as (
    select
        category,
        layer,
        list(term order by other_layer) as terms,
        any_value(score) as score
    from terms
    group by category, layer
),

-- Coordinate descent solves the equations with no strength below zero.
descent (category, step, strengths) as (
    select
        category,
        0,
        list(prior_strength order by layer)
    from {{ attributes }}
    group by category
    union all
    select
        category,
        step + 1,
        strengths[1:layer - 1]
        || [greatest(strengths[layer] + (score - list_dot_product(terms, strengths)) / terms[layer], 0)]
        || strengths[layer + 1:len(strengths)]
    from descent
    inner join equations using (category)
    where layer = step % len(strengths) + 1 and step < {{ sweeps }} * len(strengths)
),

solved as (
    select
        category,
        arg_max(strengths, step) as strengths
    from descent
    group by all
),

-- A kind of evidence is named if it outweighs the prior.
sources as (
    select
        category,
        layer,
        string_agg(evidence, ' and ' order by evidence) as evidence
    from {{ attributes }}
    inner join capped using (category)
    where weight * information[layer][layer] >= {{ prior_precision }}
    group by all
)

select
    category,
    layer,
    attribute,
    strengths[layer] * least({{ parameters.most_strength }} / (list_sum(strengths) + 1e-9), 1) as exact_strength,
    if(exact_strength >= {{ parameters.least_strength }}, round(exact_strength, 3), 0) as strength,
    evidence
from {{ attributes }}
inner join solved using (category)
left join sources using (category, layer)
