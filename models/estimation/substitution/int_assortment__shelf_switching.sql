{{ config(materialized='ephemeral') }}
{% set deltas = ref('assortment', 'int_assortment__deltas') %}
{% set layer_strengths = ref('assortment', 'int_assortment__layer_strengths') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}

select
    shelf_key,
    past_delta,
    promotion_weight,
    strengths
from {{ shelves }}
inner join {{ store_clusters }} using (store_key)
inner join {{ deltas }} using (category, category_key, cluster_key)
inner join {{ layer_strengths }} using (category)
where past_delta > 0
