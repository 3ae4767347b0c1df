{% set cluster_tastes = ref('assortment', 'int_assortment__cluster_tastes') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}

{% set limits = assortment_thresholds() %}

with breadth as (
    select
        *,
        sum(cluster_shelves) over by_product as chain_shelves,
        sum(cluster_carriers) over by_product as chain_carriers,
        sum(cluster_carriers_now) over by_product as chain_carriers_now
    from {{ cluster_tastes }}
    window by_product as (partition by category_key, product_number)
)

-- A product that few stores carry may be regional, or may have been lucky: their rate says little about the others.
select
    cluster_key,
    category_key,
    product_number,
    chain_carriers,
    -- One that most of its stores have given up is being withdrawn.
    not is_discontinued and faded_to is null and chain_carriers_now >= greatest(0.5 * chain_carriers - 2, 1)
        as is_available,
    faded_to * chain_carriers / greatest(chain_carriers_now, 1) as most_trend,
    chain_purchases >= {{ limits.add_purchases }}
    and chain_carriers >= least({{ limits.add_stores }}, chain_shelves - 1)
    and (cluster_carriers >= {{ limits.add_store_share }} * cluster_shelves or chain_carriers >= 0.5 * chain_shelves)
        as is_proven
from breadth
inner join {{ product_lives }} using (category_key, product_number)
