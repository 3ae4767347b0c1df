{% set expectations = ref('assortment', 'int_assortment__expectations') %}

with peers as (
    select
        category_key,
        units,
        noise,
        expected / sum(expected) over among_peers as leverage,
        leverage * sum(units) over among_peers as usual,
        surplus_reach,
        surplus_reach / nullif(sum(surplus_reach) over in_chain, 0) as surplus_leverage,
        recent_surplus - surplus_leverage * sum(recent_surplus) over in_chain as own_surplus
    from {{ expectations }}
    where is_sampled and expected > 1e-9
    window
        among_peers as (partition by cluster_key, category_key, product_number),
        in_chain as (partition by category_key, product_number)
),

-- Products that sell next to nothing are left out: those that happened to sell are more likely to have a row.
errors as (
    select
        *,
        if(leverage < 0.9 and usual >= 2 * noise, usual, null) as taste_size,
        (units - usual) / sqrt(greatest(1 - leverage, 0.1)) as taste_error,
        if(surplus_leverage < 0.9 and surplus_reach >= noise, surplus_reach, null) as trend_size,
        own_surplus / sqrt(greatest(1 - surplus_leverage, 0.1)) as trend_error
    from peers
)

select
    category_key,
    {{ assortment_clip(
        assortment_excess_variance('taste_error', 'noise * taste_size', 'pow(taste_size, 2)', 0.09), 0.0025, 2
    ) }} as store_variance,
    {{ assortment_excess_variance('trend_error', 'noise * trend_size', 'pow(trend_size, 2)', 0) }}
        as store_trend_variance
from errors
group by category_key
