{% set history = ref('assortment', 'stg_assortment__history') %}
{% set sales = ref('assortment', 'stg_assortment__sales') %}
{% set earlier_sales = ref('assortment', 'stg_assortment__earlier_sales') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set parameters = assortment_parameters() %}

with stores as (
    select distinct
        store_id,
        store_number
    from {{ store_days }}
)

select
    store_number,
    category_number,
    product_number,
    week,
    sum(quantity) as units,
    sum(revenue) as revenue,
    round(sum(revenue) / if(units > 1e-9, units, null), 6) as price_paid,
    sum(if(on_promotion, quantity, 0)) > {{ parameters.flagged_share }} * abs(units) as is_flagged,
    -- Totals do not count baskets, so each unit stands for one.
    sum(if(quantity > 0, if(has_baskets, 1, greatest(quantity, 1)), 0)) as purchases,
    sum(if(quantity > 0, quantity * quantity, 0)) as square_units,
    bit_or(if(quantity > 0 and grain in ('basket', 'day'), day_bit, null)) as days_sold
from {{ sales }}
inner join {{ catalogue }} using (product_id)
inner join {{ calendar }} using (sale_date)
inner join stores using (store_id)
cross join {{ history }}
group by store_number, category_number, product_number, week

union all by name

select
    store_number,
    category_number,
    product_number,
    {{ assortment_week('sale_date') }} as week,
    quantity as units,
    round(revenue / quantity, 6) as price_paid,
    on_promotion as is_flagged,
    greatest(quantity, 1) as purchases
from {{ earlier_sales }}
inner join {{ catalogue }} using (product_id)
inner join stores using (store_id)
cross join {{ history }}
where quantity > 1e-9 and week < 0
