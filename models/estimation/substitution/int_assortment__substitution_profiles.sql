{% set products = ref('assortment', 'stg_assortment__products') %}
{% set substitution_pairs = ref('assortment', 'int_assortment__substitution_pairs') %}

with paired as (
    select
        from_product_id as product_id,
        sum(alpha) as alpha_total,
        sum(beta) as beta_total
    from {{ substitution_pairs }}
    group by all
)

select
    category,
    product_id,
    {% for matrix, rule in assortment_substitution_rules().items() %}
        {{ (rule != 'random') | lower }} as {{ matrix }}_by_demand,
        {% for attribute, affinity in assortment_thresholds().affinities.items() %}
            {{ affinity if rule == 'similarity' else 0 }}::double as {{ matrix }}_{{ attribute }}_affinity,
        {% endfor %}
        round(greatest(1 - coalesce({{ matrix }}_total, 0), 0), 9)::double as {{ matrix }}_rest,
    {% endfor %}
    if(segment is null, -1, dense_rank() over (partition by category order by segment))::integer as segment_code,
    if(brand is null, -1, dense_rank() over (partition by category order by brand))::integer as brand_code,
    -- Thirds of the category by price; equal prices share a band.
    if(
        price is null,
        -1,
        least(floor(3 * percent_rank() over (partition by category, price is null order by price)), 2)
    )::integer as price_band_code
from {{ products }}
left join paired using (product_id)
