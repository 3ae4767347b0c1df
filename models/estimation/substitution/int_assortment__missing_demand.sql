{% set attributes = ref('assortment', 'int_assortment__attributes') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set group_shares = ref('assortment', 'int_assortment__group_shares') %}
{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}

with sampled as (
    select * from {{ shelves }}
    where fit = 'plan' and is_sampled
),

sizes as (
    select
        shelf_key,
        any_value(shelf_size) as shelf_size,
        max(exposure) as shelf_exposure,
        max(weeks_in_range) as shelf_weeks
    from {{ store_products }}
    semi join sampled using (shelf_key)
    group by all
),

-- Without listings, a shelf can speak on δ only if most of the category would sell there often enough for a zero to
-- mean something. This looks at the shelf's size alone: choosing shelves by their zeros would push δ towards 1.
readable as (
    select
        shelf_key,
        store_key,
        has_listings,
        shelf_size,
        shelf_weeks,
        avg(units_an_occasion) as units_an_occasion
    from sampled
    inner join sizes using (shelf_key)
    inner join {{ chain_products }} using (category_key)
    group by shelf_key, store_key, has_listings, shelf_size, shelf_weeks
    having
        has_listings
        or sum(chain_purchases) filter (
            where shelf_size * product_share * seen_ratio * shelf_exposure
            >= {{ parameters.readable_purchases }}
        ) >= {{ parameters.readable_share }} * sum(chain_purchases)
),

-- The products whose sales are watched. A slow seller can come or go unnoticed, so without listings it is not one.
lasting as (
    select
        shelf_key,
        product_number,
        own_rate
    from {{ store_products }}
    inner join readable using (shelf_key)
    where
        weeks_in_range >= {{ parameters.lasting_share }} * shelf_weeks
        and (has_listings or purchases >= 2 * {{ parameters.readable_purchases }})
),

priors as (
    select
        category,
        [1 - sum(prior_strength)] || list(prior_strength order by layer) as prior_strengths
    from {{ attributes }}
    group by all
),

rated as (
    select
        *,
        coalesce(own_rate, 0) as lasting_rate
    from {{ group_shares }}
    semi join readable using (shelf_key)
    left join lasting using (shelf_key, product_number)
),

{{ assortment_group_totals('with_lasting', 'rated', 'lasting', 'lasting_rate') }},

shelf_rates as (
    select
        shelf_key,
        sum(lasting_rate) as shelf_rate
    from rated
    group by all
),

-- How much the lasting products would gain if a product were missing and all its shoppers switched, keeping to each
-- layer as much as the prior has it.
gains as (
    select
        shelf_key,
        product_number,
        own_rate,
        (
            {% for layer in assortment_layers() %}
                coalesce(prior_strengths[{{ layer + 1 }}], {{ 1 if loop.first else 0 }}) * share_{{ layer }}
                * coalesce(lasting_{{ layer }} - lasting_rate, 0)
                {{ '' if loop.last else '+' }}
            {% endfor %}
        ) / nullif(shelf_rate - lasting_rate, 0) as shelf_share
    from with_lasting
    inner join shelf_rates using (shelf_key)
    left join priors using (category)
),

weeks as (
    select
        shelf_key,
        week,
        sum(units) filter (where own_rate is not null and exposure > 0 and promotion_lift = 1) as lasting_units,
        sum(exposure * own_rate) filter (where promotion_lift = 1) as expected_units,
        sum(shelf_share * listed_share * (in_stock_share > 0)::integer) as share_in_range,
        sum(shelf_share * listed_share * if(in_stock_share > 0, 1 - in_stock_share, 0)) as sell_outs,
        sum(shelf_share * listed_share * in_stock_share * (1 - promotion_lift)) as promotions
    from {{ product_weeks }}
    inner join gains using (shelf_key, product_number)
    group by all
),

all_shares as (
    select
        shelf_key,
        sum(shelf_share) as whole_share
    from gains
    group by all
),

-- Baskets stand for visits unless the category is in so many that a lost sale is a lost basket.
gammas as (
    select
        category_key,
        sum(category_baskets) / sum(visits) as gamma
    from {{ shelf_weeks }}
    semi join sampled using (shelf_key)
    group by all
)

select
    shelf_key,
    category_key,
    store_key,
    week,
    visits_source = 'traffic' or (visits_source = 'baskets' and gamma <= {{ parameters.max_gamma }}) as knows_visits,
    visits / open_weeks as weekly_visits,
    shelf_size,
    units_an_occasion,
    lasting_units,
    expected_units * if(knows_visits, weekly_visits / avg(weekly_visits) over (partition by shelf_key), 1)
        as expected_units,
    whole_share - share_in_range as range,
    sell_outs,
    promotions
from weeks
inner join readable using (shelf_key)
inner join all_shares using (shelf_key)
inner join {{ shelf_weeks }} using (shelf_key, week)
inner join gammas using (category_key)
inner join {{ fit_stores }} using (store_key)
where is_whole and visits > 0 and weeks.expected_units > 0
