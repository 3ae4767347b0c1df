{{ config(materialized='ephemeral') }}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set strengths = ref('assortment', 'int_assortment__strengths') %}

with categories as (
    select distinct category from {{ catalogue }}
)

-- What stays within no attribute goes to layer 0.
select
    category,
    list_resize(
        [round(1 - coalesce(sum(strength), 0), 3)]
        || coalesce(list(strength order by layer) filter (where layer > 0), []),
        {{ assortment_layers() | length }},
        0
    )::double[] as strengths
from categories
left join {{ strengths }} using (category)
group by category
