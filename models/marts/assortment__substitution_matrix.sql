{{ config(materialized='view') }}
{% set demand = ref('assortment', 'assortment__demand') %}
{% set store_clusters = ref('assortment', 'assortment__store_clusters') %}
{% set substitution_pairs = ref('assortment', 'int_assortment__substitution_pairs') %}
{% set substitution_profiles = ref('assortment', 'int_assortment__substitution_profiles') %}

{% set matrices = ['alpha', 'beta'] %}

with cluster_demand as not materialized (
    select
        category,
        cluster_id,
        product_id,
        sum(demand * visits) as units
    from {{ demand }}
    inner join {{ store_clusters }} using (store_id)
    where is_candidate or is_carried
    group by all
),

products as not materialized (
    select
        {% for matrix in matrices %}
            if({{ matrix }}_by_demand, units, 1) as {{ matrix }}_weight,
            {% set weight = matrix ~ '_weight' %}
            {% set group = 'category, cluster_id, ' ~ matrix ~ '_codes[# + 1]' %}
            {% set others = 'sum(' ~ weight ~ ') over (partition by ' ~ group ~ ') - ' ~ weight %}
            [
                {% for layer in assortment_layers(assortment_substitution_rules()[matrix]) %}
                    {{ assortment_layer_chance(matrix, layer, weight, others) }},
                {% endfor %}
            ] as {{ matrix }}_chances,
        {% endfor %}
        *
    from cluster_demand
    inner join {{ substitution_profiles }} using (category, product_id)
)

select
    source.category,
    source.cluster_id,
    source.product_id as from_product_id,
    target.product_id as to_product_id,
    {{ assortment_matrix_entry('alpha') }} as alpha,
    {{ assortment_matrix_entry('beta') }} as beta
from products as source
inner join products as target on source.category = target.category and source.cluster_id = target.cluster_id
left join {{ substitution_pairs }} as pairs
    on source.product_id = pairs.from_product_id and target.product_id = pairs.to_product_id
where source.product_id != target.product_id
