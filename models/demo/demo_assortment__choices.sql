{{ config(enabled=assortment_is_demo()) }}

with stores as (
    select * from {{ assortment_demo_seed('stores') }}
),

products as (
    select * from {{ assortment_demo_seed('products', ['product_id']) }}
    where popularity > 0
),

categories as (
    select * from {{ assortment_demo_seed('categories') }}
),

tastes as (
    select * from {{ assortment_demo_seed('tastes') }}
),

listings as (
    select * from {{ ref('assortment', 'demo_assortment__listings') }}
),

weeks as (
    select {{ assortment_demo_monday('numbers.week_number') }} as week_start
    from range({{ assortment_demo_weeks() }}) as numbers (week_number)
),

-- Whole numbers, so that their sums do not depend on the order of the rows.
appeals as (
    select
        stores.store_id,
        products.*,
        cast(
            1000 * products.popularity * tastes.appeal
            * (0.75 + 0.5 * {{ assortment_demo_draw('local taste', 'stores.store_id, products.product_id') }})
            as bigint
        ) as liking,
        liking / sum(liking) over (partition by stores.store_id, products.category) as share
    from stores
    inner join tastes on stores.taste = tastes.taste
    inner join products on tastes.tier = products.tier
),

offers as (
    select
        appeals.store_id,
        weeks.week_start,
        appeals.category,
        appeals.product_id,
        categories.delta,
        categories.extra_unit_chance,
        listings.product_id is not null as is_listed,
        is_listed and {{ assortment_demo_draw('promotion', 'appeals.product_id, weeks.week_start') }} < 0.04
            as on_promotion,
        cast(appeals.price * if(on_promotion, 0.85, 1) as decimal(9, 2)) as price,
        cast(1e6 * categories.purchase_rate * appeals.share * if(on_promotion, 1.8, 1) as bigint) as per_million
    from appeals
    inner join categories on appeals.category = categories.category
    cross join weeks
    left join listings
        on
            appeals.store_id = listings.store_id
            and appeals.product_id = listings.product_id
            and weeks.week_start between listings.valid_from and coalesce(listings.valid_to, weeks.week_start)
)

-- Each store, week and category owns a million tickets. A product's slice of them is its chance of being wanted.
select
    *,
    1000000 * dense_rank() over (order by store_id, week_start, category) as first_ticket,
    cast(sum(per_million) over shelf as bigint) as category_per_million,
    first_ticket + cast(sum(per_million) over (shelf order by product_id) as bigint) - per_million as slice_start
from offers
window shelf as (partition by store_id, week_start, category)
