{% set corrections = ref('assortment', 'int_assortment__corrections') %}
{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set forecasts = ref('assortment', 'int_assortment__forecasts') %}
{% set new_products = ref('assortment', 'int_assortment__new_products') %}
{% set shelf_estimates = ref('assortment', 'int_assortment__shelf_estimates') %}
{% set substitution_pairs = ref('assortment', 'int_assortment__substitution_pairs') %}
{% set substitution_profiles = ref('assortment', 'int_assortment__substitution_profiles') %}
{% set rounds = 2 %}
{% set parameters = assortment_parameters() %}

-- A forecast is what the product would sell on today's shelf. Part of that is diverted from the candidates that the
-- shelf lacks, and the optimiser will put it back by α and δ. So it is taken out by the same, until the model of
-- today's range gives the forecast again.
with corrected as (
    select
        shelf_key,
        product_number,
        category,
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

round_0 as (
    select
        shelf_key,
        is_carried,
        delta,
        sales,
        sales as demand,
        profiles.* exclude (category)
    from corrected
    inner join {{ substitution_profiles }} as profiles using (category, product_number)
    where is_choice
),

{% for round in range(1, rounds + 1) %}
    leaving_{{ round }} as (
        select
            *,
            if(alpha_by_demand, demand, 1) as weight,
            if(is_carried, 0, delta * demand) as leaving,
            {{ assortment_layer_chances('weight', 'alpha', 'shelf_key') }} as chances
        from round_{{ round - 1 }}
    ),

    paired_{{ round }} as (
        select
            shelf_key,
            to_product_id as product_id,
            sum(delta * demand * alpha) as paired
        from round_{{ round - 1 }}
        inner join {{ substitution_pairs }} on product_id = from_product_id
        where not is_carried
        group by all
    ),

    arriving_{{ round }} as (
        select
            *,
            {{ assortment_arrivals('leaving', 'chances', 'alpha', 'shelf_key') }} as arriving,
            {{ parameters.least_first_choice }} * sales as least_demand,
            sales - coalesce(paired, 0) as unpaired
        from leaving_{{ round }}
        left join paired_{{ round }} using (shelf_key, product_id)
    ),

    -- A rule that would explain away nearly all of a product's sales is not believed that far.
    round_{{ round }} as (
        select
            * exclude (weight, leaving, chances, paired, arriving, least_demand, unpaired)
            replace (
                greatest(if(alpha_by_demand, unpaired / (1 + arriving), unpaired - arriving), least_demand) as demand
            )
        from arriving_{{ round }}
    ),
{% endfor %}

-- A product that is no candidate is cleared as much as its shelf is on average.
cleared as (
    select
        corrected.*,
        sum(demand) over by_shelf / nullif(sum(choices.sales) over by_shelf, 0) as first_choice_share,
        coalesce(demand, corrected.sales * first_choice_share, corrected.sales) as weekly_demand
    from corrected
    left join round_{{ rounds }} as choices using (shelf_key, product_number)
    window by_shelf as (partition by shelf_key)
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
