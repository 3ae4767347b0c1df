{{ config(enabled=assortment_is_demo()) }}

with stores as (
    select * from {{ assortment_demo_seed('stores') }}
),

products as (
    select * from {{ assortment_demo_seed('products', ['product_id']) }}
    where popularity > 0
),

tastes as (
    select * from {{ assortment_demo_seed('tastes') }}
),

-- Each shelf is reviewed twice, in weeks of its own, which makes three ranges of different widths.
shelves as (
    select distinct
        stores.store_id,
        stores.taste,
        stores.range_share,
        products.category,
        numbers.range_number,
        6 + floor(5 * {{ assortment_demo_draw('first review', 'stores.store_id, products.category') }}) as review_1,
        15 + floor(5 * {{ assortment_demo_draw('second review', 'stores.store_id, products.category') }}) as review_2
    from stores
    cross join products
    cross join range(1, 4) as numbers (range_number)
),

ranges as (
    select
        *,
        {{ assortment_demo_monday('[0, review_1, review_2][range_number]') }} as valid_from,
        {{ assortment_demo_monday('[review_1, review_2, null][range_number]') }} - 1 as valid_to,
        range_share - 0.15 + 0.3 * {{ assortment_demo_draw('width', 'store_id, category, range_number') }} as width
    from shelves
),

-- Buyers favour what earns most, imperfectly: they half see local taste, and overlook pack sizes.
ranked as (
    select
        ranges.store_id,
        products.product_id,
        ranges.width,
        greatest(ranges.valid_from, products.launched) as valid_from,
        least(ranges.valid_to, products.withdrawn) as valid_to,
        percent_rank() over (
            partition by ranges.store_id, ranges.category, ranges.range_number
            order by
                sqrt(products.popularity * sqrt(tastes.appeal) * (products.price - products.unit_cost))
                + 2 * {{ assortment_demo_draw('habit', 'ranges.store_id, products.product_id') }}
                + 3 * {{ assortment_demo_draw('whim', 'ranges.store_id, products.product_id, ranges.range_number') }}
                desc,
                products.product_id asc
        ) as place
    from ranges
    inner join products on ranges.category = products.category
    inner join tastes on ranges.taste = tastes.taste and products.tier = tastes.tier
)

select
    store_id,
    product_id,
    valid_from,
    valid_to
from ranked
where place <= width and (valid_to is null or valid_from <= valid_to)
