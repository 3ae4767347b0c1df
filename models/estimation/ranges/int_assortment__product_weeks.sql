{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set fit_sales = ref('assortment', 'int_assortment__fit_sales') %}
{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set sales_gaps = ref('assortment', 'int_assortment__sales_gaps') %}
{% set seasons = ref('assortment', 'int_assortment__seasons') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}
{% set stock_weeks = ref('assortment', 'int_assortment__stock_weeks') %}

with shelves as (
    select * from {{ shelves }}
    where is_fitted
),

weeks as (
    select
        shelf_key,
        category_key,
        week,
        open_weeks,
        fits.last_week,
        month_weeks,
        year_months
    from {{ shelf_weeks }}
    inner join shelves using (shelf_key, category_key)
    inner join {{ fits }} as fits using (fit)
),

sales as (
    select * exclude (fit, store_key, category_key) from {{ fit_sales }}
    where week >= 0
),

spans as (
    select
        shelf_key,
        product_number,
        starts_at,
        ends_at,
        unnest(range(spans.first_week, least(spans.last_week, shelves.last_week) + 1))::integer as week
    from {{ listing_spans }} as spans
    inner join shelves using (store_number, category_number)
),

listed as (
    select
        shelf_key,
        product_number,
        week,
        sum(least(ends_at, week + 1) - greatest(starts_at, week)) as listed_share
    from spans
    group by all
),

gaps as (
    select
        shelf_key,
        product_number,
        unnest(range(from_week, to_week + 1))::integer as week,
        true as is_gap
    from {{ sales_gaps }}
),

stock as (
    select
        shelf_key,
        product_number,
        week,
        in_stock
    from {{ stock_weeks }}
    inner join {{ catalogue }} using (product_number)
    inner join shelves using (store_number, category_number)
    where week <= last_week
),

-- Joining the weeks, in place of unnesting them, tells DuckDB how many rows there will be.
lifelong as (
    select
        weeks.*,
        product_number
    from {{ sold_products }}
    inner join {{ product_lives }} using (category_key, product_number)
    inner join weeks using (shelf_key, category_key)
    where week between first_week and final_week
),

-- Without a listing, a product is in the range all its life but for its gaps, and whenever it was in stock.
inferred as (
    select
        *,
        1 as in_stock_share
    from lifelong
    anti join gaps using (shelf_key, product_number, week)
    anti join stock using (shelf_key, product_number, week)
    union all by name
    select
        weeks.*,
        product_number,
        in_stock as in_stock_share
    from stock
    inner join weeks using (shelf_key, week)
    where in_stock > 0
),

in_range as (
    select
        weeks.*,
        product_number,
        listed_share,
        -- A gap in a listed product's sales was a stock-out.
        coalesce(in_stock, if(is_gap, 0, 1)) as in_stock_share
    from listed
    inner join weeks using (shelf_key, week)
    left join stock using (shelf_key, product_number, week)
    left join gaps using (shelf_key, product_number, week)
    union all by name
    select
        *,
        1 as listed_share
    from inferred
    anti join listed using (shelf_key, product_number)
),

-- A week with no sale does not show its price. It had the promotion that most other stores had.
chain_promotions as (
    select
        category_key,
        product_number,
        week,
        avg(lift) as chain_lift
    from {{ fit_sales }}
    where week >= 0
    group by all
    having count(lift) > 0.5 * count(*) and count(lift) >= 2
)

select
    shelf_key,
    category_key,
    product_number,
    week,
    coalesce(net_units, 0) as net_units,
    coalesce(sales.purchases, 0) as purchases,
    coalesce(square_units, 0) as square_units,
    listed_share,
    in_stock_share,
    coalesce(if(net_units is null, chain_lift, lift), 1) as promotion_lift,
    promotion_lift = 1 and listed_share * in_stock_share > 0.5 as is_regular,
    -- A promoted week is scaled down, and does not count for more: its lift is only a guess.
    coalesce(base_units, 0) as units,
    open_weeks * listed_share * in_stock_share * {{ assortment_season() }} as exposure
from in_range
left join sales using (shelf_key, product_number, week)
left join chain_promotions using (category_key, product_number, week)
left join {{ seasons }} using (category_key, product_number)
