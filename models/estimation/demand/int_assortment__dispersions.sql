{% set history = ref('assortment', 'stg_assortment__history') %}
{% set base_sales = ref('assortment', 'int_assortment__base_sales') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set shelf_pull = ref('assortment', 'int_assortment__shelf_pull') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with regular_weeks as (
    select
        shelf_key,
        product_number,
        sum(if(is_promoted, 0, greatest(base_units, 0))) as regular_units,
        sum(if(is_promoted, 0, pow(greatest(base_units, 0), 2) / pull)) as weighted_squares,
        sum(if(is_promoted, pull, 0)) as promoted_pull,
        count(*) filter (where is_promoted) as promoted_weeks,
        sum(pull * coverage) as shelf_units
    from {{ base_sales }}
    inner join {{ shelf_pull }} using (shelf_key, week)
    where is_sampled and pull > 0
    group by all
),

-- Pearson's statistic of a product's weeks around its share of the pull, without rows for weeks with no sale.
-- A product is part of the pull, which costs its share of the degrees of freedom.
pearson as (
    select
        category_key,
        product_number,
        sum(greatest(weighted_squares * (listed_pull - promoted_pull) / regular_units - regular_units, 0)) as statistic,
        sum((listed_weeks - promoted_weeks - 1) * greatest(1 - units / shelf_units, 0)) as freedom
    from regular_weeks
    inner join {{ store_products }} using (shelf_key, product_number)
    where regular_units > 0 and listed_weeks - promoted_weeks >= 2
    group by all
),

basket_sizes as (
    select
        category_key,
        product_number,
        sum(square_units) as squares,
        sum(net_units) as units
    from {{ sold_products }}
    group by all
),

-- A product leans on its category as much as on 30 weeks, or 10 units, of its own.
pooled as (
    select
        category_key,
        product_number,
        (coalesce(sum(statistic) over by_category, 0) + 1) / (coalesce(sum(freedom) over by_category, 0) + 1)
            as category_weekly,
        (coalesce(statistic, 0) + 30 * category_weekly) / (coalesce(freedom, 0) + 30) as weekly,
        coalesce(median(squares / nullif(units, 0)) over by_category, 1) as median_basket,
        (coalesce(squares, 0) + 10 * median_basket) / (coalesce(units, 0) + 10) as basket
    from {{ product_lives }}
    left join pearson using (category_key, product_number)
    left join basket_sizes using (category_key, product_number)
    window by_category as (partition by category_key)
)

select
    category_key,
    product_number,
    greatest(weekly, if(has_baskets, basket, 0.1)) as noise,
    -- Much of what varies between months is slow drift, of which a shorter period sees its part.
    greatest(
        case
            when has_baskets then basket
            when grain = 'month' then 1 + (weekly - 1) * least({{ assortment_setting('period_days') }} / 30.4, 1)
            else weekly
        end,
        1
    ) as dispersion
from pooled
cross join {{ history }}
