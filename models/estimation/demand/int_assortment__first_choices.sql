{% set corrections = ref('assortment', 'int_assortment__corrections') %}
{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set forecasts = ref('assortment', 'int_assortment__forecasts') %}
{% set new_products = ref('assortment', 'int_assortment__new_products') %}
{% set shelf_estimates = ref('assortment', 'int_assortment__shelf_estimates') %}
{% set substitution_pairs = ref('assortment', 'int_assortment__substitution_pairs') %}
{% set substitution_profiles = ref('assortment', 'int_assortment__substitution_profiles') %}
{% set rounds = 2 %}
{% set layers = assortment_layers(assortment_substitution_rules().alpha) %}
{% set parameters = assortment_parameters() %}

-- A forecast is what the product would sell on today's shelf. Part of that is diverted from the candidates that the
-- shelf lacks, and the optimiser will put it back by α and δ. So it is taken out by the same, until the model of
-- today's range gives the forecast again.
with corrected as (
    select
        shelf_key,
        product_number,
        is_carried,
        is_candidate or is_carried as is_choice,
        delta,
        (delta_high - delta_low) / 3.29 as delta_error,
        coalesce(if(demand_source = 'attributes', forecast * new_factor, corrected_forecast), forecast) as sales,
        sales / nullif(forecast, 0) as learned_factor,
        relative_variance + if(demand_source = 'attributes', coalesce(new_variance, 0), 0) as forecast_variance
    from {{ forecasts }}
    inner join {{ shelf_estimates }} using (shelf_key)
    inner join {{ deltas }} using (category, category_key, cluster_id)
    left join {{ corrections }} using (shelf_key, product_number)
    left join {{ new_products }} using (product_number)
),

-- A layer that nobody keeps to needs no groups.
profiles as (
    select
        {% for layer in layers %}
            if(alpha_strengths[{{ layer + 1 }}] > 0, alpha_codes[{{ layer + 1 }}], null) as code_{{ layer }},
        {% endfor %}
        product_number,
        product_id,
        alpha_by_demand
    from {{ substitution_profiles }}
),

round_0 as (
    select
        shelf_key,
        if(is_carried, 0, delta) as leaving_share,
        sales,
        sales as demand,
        if(alpha_by_demand, sales, 1) as weight,
        profiles.* exclude (product_id)
    from corrected
    inner join profiles using (product_number)
    where is_choice
),

{% for round in range(1, rounds + 1) %}
    {% set last = 'round_' ~ (round - 1) %}
    {{ assortment_group_totals('weighed_' ~ round, last, 'weight', 'weight', layers=layers) }},

    leaving_{{ round }} as (
        select
            {% for layer in layers %}
                leaving_share * demand * {{ assortment_layer_chance('alpha', layer, 'weight', 'weight_# - weight') }}
                    as sent_{{ layer }},
            {% endfor %}
            weighed.*
        from weighed_{{ round }} as weighed
        inner join {{ substitution_profiles }} using (product_number)
    ),

    {{ assortment_group_totals('arriving_' ~ round, 'leaving_' ~ round, 'all_sent', 'sent_#', layers=layers) }},

    paired_{{ round }} as (
        select
            shelf_key,
            targets.product_number,
            sum(leaving_share * demand * alpha) as paired
        from {{ last }}
        inner join profiles as sources using (product_number)
        inner join {{ substitution_pairs }} on sources.product_id = from_product_id
        inner join profiles as targets on to_product_id = targets.product_id
        where leaving_share > 0
        group by all
    ),

    diverted_{{ round }} as (
        select
            * exclude (demand, weight),
            (
                {% for layer in layers %}
                    coalesce(all_sent_{{ layer }} - sent_{{ layer }}, 0){{ '' if loop.last else ' +' }}
                {% endfor %}
            ) as arriving,
            sales - coalesce(paired, 0) as unpaired
        from arriving_{{ round }}
        left join paired_{{ round }} using (shelf_key, product_number)
    ),

    -- A rule that would explain away nearly all of a product's sales is not believed that far.
    round_{{ round }} as (
        select
            shelf_key,
            product_number,
            {% for layer in layers %}
                code_{{ layer }},
            {% endfor %}
            leaving_share,
            sales,
            alpha_by_demand,
            greatest(
                if(alpha_by_demand, unpaired / (1 + arriving), unpaired - arriving),
                {{ parameters.least_first_choice }} * sales
            ) as demand,
            if(alpha_by_demand, demand, 1) as weight
        from diverted_{{ round }}
    ),
{% endfor %}

shelf_shares as (
    select
        shelf_key,
        sum(demand) / nullif(sum(sales), 0) as first_choice_share
    from round_{{ rounds }}
    group by all
),

-- A product that is no candidate is cleared as much as its shelf is on average.
cleared as (
    select
        corrected.*,
        coalesce(demand, corrected.sales * first_choice_share, corrected.sales) as weekly_demand
    from corrected
    left join round_{{ rounds }} using (shelf_key, product_number)
    left join shelf_shares using (shelf_key)
)

select
    shelf_key,
    product_number,
    learned_factor,
    weekly_demand,
    forecast_variance
    + coalesce(pow(delta_error * {{ assortment_ratio('sales - weekly_demand', 'delta * sales') }}, 2), 0)
        as demand_variance
from cleared
