{% set products = ref('assortment', 'stg_assortment__products') %}

with substitutions as (
    {{ assortment_input('substitutions') }}
)

select
    from_product_id,
    to_product_id,
    -- Shares rounded by hand may add up to a little over 1.
    rate / greatest(round(sum(rate) over (partition by from_product_id), 9), 1) as rate,
    stockout_rate / greatest(round(sum(stockout_rate) over (partition by from_product_id), 9), 1) as stockout_rate
from substitutions
inner join {{ products }} as wanted on substitutions.from_product_id = wanted.product_id
inner join {{ products }} as taken on substitutions.to_product_id = taken.product_id
where wanted.category = taken.category and from_product_id != to_product_id
