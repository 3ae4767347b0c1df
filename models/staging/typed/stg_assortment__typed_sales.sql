{{ config(materialized='ephemeral') }}

with typed as (
    {{ assortment_typed(
        'sales',
        text=['store_id', 'product_id', 'category', 'product_name'],
        dates=['sale_date'],
        numbers=['quantity', 'revenue', 'unit_price', 'discount', 'discount_rate', 'cost'],
        yes_or_no=['on_promotion'],
        as_given=['basket_id', 'customer_id', 'file'],
    ) }}
),

-- Empty where the sales hold their own money, so that the joins cost nothing.
catalogue as (
    select * from {{ ref('assortment', 'stg_assortment__catalogue') }}
    where not ({{ assortment_has_money() }})
),

usual_prices as (
    select
        coalesce(category, '') as category,
        median(price) as price
    from catalogue
    group by all
),

priced as (
    select
        typed.*,
        {{ assortment_has_money() }} as has_money,
        coalesce(catalogue.price, usual_prices.price) as catalogue_price
    from typed
    left join catalogue on typed.product_id = catalogue.product_id
    left join usual_prices on coalesce(catalogue.category, typed.category, '') = usual_prices.category
)

select
    * exclude (has_money, unit_price, discount, discount_rate, catalogue_price, revenue, cost),
    has_money or catalogue_price is not null as is_priced,
    case
        -- With no price at all, a unit counts as 1, so that units are maximised.
        when not has_money then quantity * coalesce(catalogue_price, 1)
        when revenue is not null then revenue
        -- Tills differ in the sign that they give a discount.
        else round(
            quantity * unit_price * (1 - coalesce(abs(discount_rate), 0))
            - coalesce(abs(discount), 0) * sign(quantity), 6
        )
    end as revenue,
    if(is_priced, cost, null) as cost
from priced
