{% set products = ref('assortment', 'stg_assortment__products') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set layer_strengths = ref('assortment', 'int_assortment__layer_strengths') %}
{% set substitution_pairs = ref('assortment', 'int_assortment__substitution_pairs') %}
{% set parameters = assortment_parameters() %}

with paired as (
    select
        from_product_id as product_id,
        sum(alpha) as alpha_total,
        sum(beta) as beta_total
    from {{ substitution_pairs }}
    group by all
),

-- For `similarity`, an unknown value matches nothing, and the price bands are thirds of the category.
coded as (
    select
        *,
        {{ assortment_code_list(assortment_layers()) }} as learned_codes,
        [
            0,
            if(segment is null, -product_number, dense_rank() over (partition by category order by segment)),
            if(brand is null, -product_number, dense_rank() over (partition by category order by brand)),
            least(floor(3 * percent_rank() over (partition by category order by price)), 2)
        ] as similarity_codes
    from {{ catalogue }}
    inner join {{ products }} using (product_id, category)
)

select
    category,
    product_id,
    {% for matrix, rule in assortment_substitution_rules().items() %}
        {% set affinities = [1] + (parameters.affinities.values() | list) %}
        {{ (rule != 'random') | lower }} as {{ matrix }}_by_demand,
        {{ {'learned': 'learned_codes', 'similarity': 'similarity_codes'}.get(rule, [0]) }}::integer[]
            as {{ matrix }}_codes,
        {{ {'learned': 'strengths', 'similarity': affinities}.get(rule, [1]) }}::double[] as {{ matrix }}_strengths,
        {{ parameters.own_weight if rule == 'learned' else 'null' }}::double as {{ matrix }}_own_weight,
        round(greatest(1 - coalesce({{ matrix }}_total, 0), 0), 9)::double as {{ matrix }}_rest,
    {% endfor %}
    product_number
from coded
inner join {{ layer_strengths }} using (category)
left join paired using (product_id)
