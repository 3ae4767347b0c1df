{{ config(enabled=assortment_is_demo()) }}

with stores as (
    select * from {{ assortment_demo_truth('stores') }}
),

true_products as (
    select * from {{ assortment_demo_truth('products', ['product_id']) }}
),

products as (
    select * from {{ assortment_demo_seed('products', ['product_id']) }}
    inner join true_products using (product_id)
    where popularity > 0 and not is_new
),

tastes as (
    select * from {{ assortment_demo_truth('tastes') }}
),

-- Each shelf is reviewed three times, in weeks of its own (4 to 19, 20 to 35, 36 to 51), so it has four ranges.
reviews as (
    select distinct
        stores.store_id,
        stores.taste,
        stores.range_share,
        products.category,
        numbers.range_number,
        {{ assortment_demo_draw('review', 'stores.store_id, products.category, numbers.range_number') }} as lateness,
        if(numbers.range_number = 0, 0, 4 + floor(16 * (numbers.range_number - 1 + lateness))) as first_week
    from stores
    cross join products
    cross join range(4) as numbers (range_number)
),

ranges as (
    select
        *,
        {{ assortment_demo_monday('first_week') }} as valid_from,
        lead(valid_from) over (partition by store_id, category order by range_number) - 1 as valid_to,
        range_share - 0.15 + 0.3 * {{ assortment_demo_draw('width', 'store_id, category, range_number') }} as width
    from reviews
),

-- Buyers favour what earns most, imperfectly: they half see local taste, and overlook pack sizes and seasons.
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
