{{ config(enabled=assortment_is_demo()) }}

{%- set weeks_ahead = 13 %}
{%- set promotion_chance = 0.04 %}
{%- set promotion_price = 0.8 %}
{#- A promotion adds this much to a product's demand, and takes this share of that from products like it. #}
{%- set promotion_lift = 1.0 %}
{%- set share_taken = 0.5 %}

with stores as (
    select * from {{ assortment_demo_truth('stores') }}
),

categories as (
    select * from {{ assortment_demo_truth('categories') }}
),

seasons as (
    select * from {{ assortment_demo_truth('seasons') }}
),

true_products as (
    select * from {{ assortment_demo_truth('products', ['product_id']) }}
),

products as (
    select * from {{ assortment_demo_seed('products', ['product_id']) }}
    inner join true_products using (product_id)
    inner join seasons using (category, segment)
    inner join categories using (category)
    where popularity > 0
),

tastes as (
    select * from {{ assortment_demo_truth('tastes') }}
),

listings as (
    select * from {{ ref('assortment', 'demo_assortment__listings') }}
),

weeks as (
    select
        {{ assortment_demo_monday('numbers.week_number') }} as week_start,
        numbers.week_number < {{ assortment_demo_weeks() }} as is_history,
        (numbers.week_number - {{ assortment_demo_weeks() }} / 2) / 52 as years_from_middle,
        dayofyear(week_start + 3) / 365 as time_of_year
    from range({{ assortment_demo_weeks() + weeks_ahead }}) as numbers (week_number)
),

-- What a store's shoppers like all year. Whole numbers, here and below, so that sums do not depend on the rows' order.
likings as (
    select
        stores.store_id,
        products.product_id,
        cast(
            1000 * products.popularity * tastes.appeal
            * (0.75 + 0.5 * {{ assortment_demo_draw('local taste', 'stores.store_id, products.product_id') }})
            as bigint
        ) as liking,
        liking / sum(liking) over (partition by stores.store_id, products.category) as share
    from stores
    inner join tastes using (taste)
    inner join products using (tier)
),

-- What is the same in every store.
product_weeks as materialized (
    select
        products.*,
        weeks.*,
        1 + swing * cos(2 * pi() * (time_of_year - (peak_month - 0.5) / 12)) as season,
        pow(1 + yearly_growth, years_from_middle) as growth,
        is_history and {{ assortment_demo_draw('promotion', 'product_id, week_start') }} < {{ promotion_chance }}
            as is_promoted
    from products
    cross join weeks
),

offers as (
    select
        likings.*,
        product_weeks.* exclude (product_id),
        listings.product_id is not null as is_listed,
        is_listed and is_promoted as on_promotion,
        cast(1e6 * purchase_rate * share * season * growth as bigint) as regular_per_million,
        if(on_promotion, regular_per_million, 0) as promoted_per_million
    from likings
    inner join product_weeks on likings.product_id = product_weeks.product_id
    left join listings
        on
            likings.store_id = listings.store_id
            and likings.product_id = listings.product_id
            and week_start between valid_from and coalesce(valid_to, week_start)
),

-- The share of the demand around a product that is on promotion, weighted by where its shoppers look.
rivalry as (
    select
        *,
        segment_loyalty * sum(promoted_per_million) over in_segment / sum(regular_per_million) over in_segment
        + brand_loyalty * sum(promoted_per_million) over in_brand / sum(regular_per_million) over in_brand
        + (1 - segment_loyalty - brand_loyalty)
        * sum(promoted_per_million) over in_category / sum(regular_per_million) over in_category as promoted_nearby
    from offers
    window
        in_category as (partition by store_id, week_start, category),
        in_segment as (partition by store_id, week_start, category, segment),
        in_brand as (partition by store_id, week_start, category, brand)
)

select
    store_id,
    week_start,
    is_history,
    category,
    segment,
    brand,
    product_id,
    liking,
    is_listed,
    on_promotion,
    cast(price * if(on_promotion, {{ promotion_price }}, 1) as decimal(9, 2)) as price,
    regular_per_million,
    cast(
        regular_per_million
        + {{ promotion_lift }} * (promoted_per_million - {{ share_taken }} * promoted_nearby * regular_per_million)
        as bigint
    ) as per_million
from rivalry
