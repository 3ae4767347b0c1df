{% set expectations = ref('assortment', 'int_assortment__expectations') %}

with products as (
    select
        category_key,
        product_number,
        any_value(noise) as noise,
        sum(recent_surplus) as surplus,
        {{ assortment_ratio('sum(units * recent_share)', 'sum(units)') }} as chain_recent_share,
        if(sum(surplus_reach) > 1e-9, sum(surplus_reach), null) as reach
    from {{ expectations }}
    group by category_key, product_number
),

variances as (
    select
        category_key,
        {{ assortment_excess_variance('surplus', 'noise * reach', 'pow(reach, 2)', 0) }} as trend_variance
    from products
    where reach >= noise
    group by category_key
)

-- How much a product's share of the recent weeks exceeds its share of the earlier ones, shrunk towards no change.
select
    category_key,
    product_number,
    coalesce(chain_recent_share, 0) as chain_recent_share,
    coalesce(surplus * trend_variance / (trend_variance * reach + noise), 0) as chain_trend
from products
left join variances using (category_key)
