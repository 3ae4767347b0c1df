with lines as (
    select * from {{ ref('assortment', 'assortment__recommendations') }}
    where {{ assortment_is_chosen() }}
),

shelves as (
    select
        store_id,
        category,
        gain is not null as is_compared,
        is_compared and current_revenue is not null as has_revenue
    from {{ ref('assortment', 'assortment__summary') }}
),

prices as (
    select
        product_id,
        if(is_priced and price > 0, price, null) as known_price,
        {{ assortment_price_level() }} as price_level
    from {{ ref('assortment', 'stg_assortment__products') }}
    where category is not null
),

-- A shelf whose current range cannot be valued is left out on both sides, or its whole plan would read as growth.
products as (
    select
        lines.category,
        lines.product_id,
        lines.brand,
        lines.segment,
        count(*) filter (where lines.action != 'add') as listings_now,
        count(*) filter (where lines.action != 'drop') as listings_planned,
        sum(coalesce(lines.current_space, 0)) filter (where shelves.is_compared) as space_now,
        sum(lines.space_used) filter (where shelves.is_compared) as space_planned,
        sum(coalesce(lines.current_sales, 0)) filter (where shelves.is_compared) as sales_now,
        sum(lines.expected_sales) filter (where shelves.is_compared) as sales_planned,
        sum(coalesce(lines.current_revenue, 0)) filter (where shelves.has_revenue) as revenue_now,
        sum(lines.expected_revenue) filter (where shelves.has_revenue) as revenue_planned,
        sum(coalesce(lines.current_profit, 0)) filter (where shelves.is_compared) as profit_now,
        sum(lines.expected_profit) filter (where shelves.is_compared) as profit_planned
    from lines
    inner join shelves on lines.store_id = shelves.store_id and lines.category = shelves.category
    group by all
),

grouped as (
    select
        products.*,
        prices.known_price,
        unnest(['all', 'brand', 'segment', 'price_tier']) as attribute,
        unnest([
            'all',
            coalesce(products.brand, '(no brand)'),
            coalesce(products.segment, '(no segment)'),
            case
                when prices.known_price is null then '(no price)'
                when prices.price_level < 0 then 'low'
                when prices.price_level = 0 then 'middle'
                else 'high'
            end
        ]) as attribute_value
    from products
    left join prices on products.product_id = prices.product_id
)

select
    category,
    attribute,
    attribute_value,
    sum(listings_now)::bigint as listings_now,
    sum(listings_planned)::bigint as listings_planned,
    {%- for amount in ['space', 'sales', 'revenue', 'profit'] %}
        sum({{ amount }}_now) as {{ amount }}_now,
        sum({{ amount }}_planned) as {{ amount }}_planned,
    {%- endfor %}
    min(known_price) as lowest_price,
    max(known_price) as highest_price
from grouped
group by category, attribute, attribute_value
{{ assortment_keep_other_categories() }}
