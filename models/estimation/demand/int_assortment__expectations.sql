{{ config(materialized='view') }}
{% set chain_shares = ref('assortment', 'int_assortment__chain_shares') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with fitted as (
    select
        shelf_key,
        cluster_key,
        is_sampled
    from {{ shelves }}
    inner join {{ store_clusters }} using (store_key)
    where is_fitted
)

select
    *,  -- noqa: AM04
    chain_share * listed_pull as expected,
    coalesce({{ assortment_ratio('listed_recent_pull', 'listed_pull') }}, 0) as recent_share,
    recent_units - units * recent_share as recent_surplus,
    units * recent_share * greatest(1 - recent_share, 0) as surplus_reach
from {{ store_products }}
inner join fitted using (shelf_key)
inner join {{ chain_shares }} using (category_key, product_number)
inner join {{ dispersions }} using (category_key, product_number)
