{% set base_sales = ref('assortment', 'int_assortment__base_sales') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set shelf_loads = ref('assortment', 'int_assortment__shelf_loads') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set store_weeks = ref('assortment', 'int_assortment__store_weeks') %}

{% set limits = assortment_thresholds() %}

-- Without listings, a shelf can speak on δ only if most of the category would sell there often enough for a zero to
-- mean something. This looks at the shelf's size alone: choosing shelves by their zeros would push δ towards 1.
with readable as (
    select
        shelf_key,
        store_key,
        has_listings,
        avg(noise) as shelf_noise
    from {{ shelves }}
    inner join {{ product_lives }} using (category_key)
    inner join {{ dispersions }} using (category_key, product_number)
    where is_sampled
    group by shelf_key, store_key, has_listings
    having
        has_listings
        or sum(purchase_share) filter (where occasion_rate * shelf_purchases >= {{ limits.readable_purchases }})
        >= {{ limits.readable_share }}
),

-- Baskets stand for visits unless the category is in so many that a lost sale is a lost basket.
gammas as (
    select
        category_key,
        sum(category_baskets) / sum(visits) as gamma
    from {{ shelf_weeks }}
    group by all
),

-- A slow seller can come or go unnoticed, so without listings it does not count as constant.
constant_products as (
    select
        shelf_key,
        product_number
    from {{ store_products }}
    inner join readable using (shelf_key)
    where is_constant and was_carried and (has_listings or purchases >= 2 * {{ limits.readable_purchases }})
),

constant_sales as (
    select
        shelf_key,
        week,
        greatest(sum(base_units), 0) as units
    from {{ base_sales }}
    semi join constant_products using (shelf_key, product_number)
    where is_sampled
    group by all
)

select
    shelf_key,
    category_key,
    store_key,
    week,
    visits_source = 'traffic' or (visits_source = 'baskets' and gamma <= {{ limits.max_gamma }}) as knows_visits,
    if(knows_visits, visits, trading_days) as exposure,
    coalesce(units, 0) as constant_units,
    shelf_noise,
    pull,
    missing_load
from {{ shelf_loads }}
inner join readable using (shelf_key)
inner join gammas using (category_key)
inner join {{ fit_stores }} using (store_key)
inner join {{ store_weeks }} using (store_key, week)
left join constant_sales using (shelf_key, week)
where has_range and is_whole and exposure > 0
