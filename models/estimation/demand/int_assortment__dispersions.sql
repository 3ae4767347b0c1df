{% set history = ref('assortment', 'stg_assortment__history') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set expected_weeks = ref('assortment', 'int_assortment__expected_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}

with regular_weeks as (
    select
        shelf_key,
        category_key,
        product_number,
        (last_week - week) // {{ parameters.quarter_weeks }} as quarter,
        units,
        expected / sum(expected) over by_week as share_of_week,
        share_of_week * sum(units) over by_week as usual
    from {{ expected_weeks }}
    inner join {{ shelves }} using (shelf_key, category_key)
    where is_studied and is_regular and expected > 0
    window by_week as (partition by shelf_key, week)
),

-- Pearson's statistic of a product's weeks around its share of the shelf in that quarter, which leaves out traffic and
-- trend. A product is part of the shelf, and that costs its share of the degrees of freedom.
quarters as (
    select
        category_key,
        product_number,
        sum(pow(units, 2) / usual) * sum(usual) / sum(units) - sum(units) as statistic,
        (count(*) - 1) * (1 - avg(share_of_week)) as freedom
    from regular_weeks
    where usual > 0
    group by category_key, product_number, shelf_key, quarter
    having sum(units) > 0
),

pearson as (
    select
        category_key,
        product_number,
        sum(statistic) as statistic,
        sum(freedom) as freedom
    from quarters
    group by all
),

basket_sizes as (
    select
        category_key,
        product_number,
        sum(square_units) as squares,
        sum(net_units) as units
    from {{ store_products }}
    group by all
),

pooled as (
    select
        category_key,
        product_number,
        (coalesce(sum(statistic) over by_category, 0) + 1) / (coalesce(sum(freedom) over by_category, 0) + 1)
            as category_weekly,
        (coalesce(statistic, 0) + {{ parameters.dispersion_weeks }} * category_weekly)
        / (coalesce(freedom, 0) + {{ parameters.dispersion_weeks }}) as weekly,
        coalesce(median(squares / nullif(units, 0)) over by_category, 1) as median_basket,
        (coalesce(squares, 0) + {{ parameters.dispersion_units }} * median_basket)
        / (coalesce(units, 0) + {{ parameters.dispersion_units }}) as basket
    from {{ chain_products }}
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
