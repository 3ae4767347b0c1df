{%- set amounts = {
    'space': ('current_space', 'space_used'),
    'sales': ('current_sales', 'expected_sales'),
    'revenue': ('current_revenue', 'expected_revenue'),
    'profit': ('current_profit', 'expected_profit'),
} -%}

with recommendations as (
    select * from {{ ref('assortment', 'assortment__recommendations') }}
    where {{ assortment_is_chosen() }}
),

shelves as (
    select * from {{ ref('assortment', 'assortment__summary') }}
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
        recommendations.category,
        recommendations.product_id,
        recommendations.brand,
        recommendations.segment,
        count(*) filter (where recommendations.action != 'add') as listings_now,
        count(*) filter (where recommendations.action != 'drop') as listings_planned,
        {%- for amount, (now, planned) in amounts.items() %}
            {%- set is_compared = 'shelves.' ~ ('current_revenue' if amount == 'revenue' else 'gain') ~ ' is not null' %}
            sum(coalesce(recommendations.{{ now }}, 0)) filter (where {{ is_compared }}) as {{ amount }}_now,
            sum(coalesce(recommendations.{{ planned }}, 0)) filter (where {{ is_compared }})
                as {{ amount }}_planned{{ ',' if not loop.last }}
        {%- endfor %}
    from recommendations
    inner join shelves on recommendations.store_id = shelves.store_id and recommendations.category = shelves.category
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
    {%- for amount in amounts %}
        sum({{ amount }}_now) as {{ amount }}_now,
        sum({{ amount }}_planned) as {{ amount }}_planned,
    {%- endfor %}
    min(known_price) as lowest_price,
    max(known_price) as highest_price
from grouped
group by category, attribute, attribute_value
{{ assortment_keep_other_categories() }}
