{{ config(enabled=assortment_is_demo()) }}

{%- set households = 400 %}

with traffic as (
    select * from {{ ref('assortment', 'demo_assortment__traffic') }}
),

choices as (
    select * from {{ ref('assortment', 'demo_assortment__choices') }}
    where is_history
),

categories as (
    select * from {{ assortment_demo_truth('categories') }}
),

-- A shopper looks at one group of products: a single product, a segment, a brand or the whole category.
groupings as (
    select
        *,
        unnest(['product', 'segment', 'brand', 'category']) as scope,
        unnest([product_id, segment, brand, category]) as group_name
    from choices
),

-- She chooses by raffle. A group owns a run of numbered tickets, and each product a slice as long as its demand.
slices as materialized (
    select
        *,
        cast(sum(per_million) over in_order as bigint) - per_million as slice_start,
        cast(sum(per_million) over in_group as bigint) as group_tickets,
        slice_start + per_million - cast(sum(per_million) over (in_group order by product_id) as bigint)
            as first_ticket,
        sum(liking) over in_group / sum(liking) over (partition by store_id, week_start, category, scope) as group_share
    from groupings
    window
        in_order as (order by store_id, week_start, category, scope, group_name, product_id),
        in_group as (partition by store_id, week_start, category, scope, group_name)
),

likings as materialized (
    select
        store_id,
        category,
        product_id,
        sum(liking) over (shelf order by product_id) / sum(liking) over shelf as share_so_far,
        {{ assortment_demo_draw('favourite', 'store_id, category') }} as first_deal
    from choices
    where week_start = {{ assortment_demo_monday(0) }}
    window shelf as (partition by store_id, category)
),

-- A household has a lasting favourite in each category. They are dealt out in proportion to the store's likings.
favourites as materialized (
    select
        store_id,
        category,
        numbers.household,
        min_by(product_id, share_so_far) as product_id
    from likings
    cross join range({{ households }}) as numbers (household)
    where (first_deal + numbers.household / {{ households }}) % 1 < share_so_far
    group by all
),

shelf_days as materialized (
    select
        *,
        cast(date_trunc('week', visit_date) as date) as week_start,
        cast(4294967296 * {{ assortment_demo_draw('day', 'store_id, visit_date') }} as bigint) as day_seed,
        cast(4294967296 * {{ assortment_demo_draw('shelf', 'store_id, visit_date, category') }} as bigint) as shelf_seed
    from traffic
    cross join categories
),

baskets as (
    select
        *,
        unnest(generate_series(1, visits)) as till_number,
        shelf_seed + till_number as seed,
        cast(floor({{ households }} * {{ assortment_demo_quick_draw('day_seed + till_number') }}) as bigint)
            as household
    from shelf_days
),

-- Every visit passes every shelf, and looks at the household's favourite alone or at products like it.
-- Materialised, or DuckDB may join a shopper to every slice of her store before it looks up her favourite.
shoppers as materialized (
    select
        *,
        if({{ assortment_demo_shopper_draw('habit') }} < habit, 'product', {{ assortment_demo_scope('first scope') }})
            as scope
    from baskets
    inner join favourites using (store_id, category, household)
),

-- Drawing from the group's share of a million makes a product's chance, over all households, its per_million.
-- A ticket beyond the group's run means no wish for the category today.
wishes as (
    select
        shoppers.* exclude (product_id, scope),
        first_ticket + cast(floor(1e6 * group_share * {{ assortment_demo_shopper_draw('first choice') }}) as bigint)
            as ticket
    from shoppers
    inner join slices using (store_id, week_start, product_id, scope)
    where ticket < first_ticket + group_tickets
),

first_choices as materialized (
    select
        wishes.* exclude (ticket),
        slices.product_id,
        slices.is_listed
    from wishes
    asof join slices on wishes.ticket >= slices.slice_start
),

-- With chance δ, a shopper whose first choice is not listed looks once more, at products like it.
switchers as (
    select
        *,
        {{ assortment_demo_scope('second scope') }} as scope
    from first_choices
    where not is_listed and {{ assortment_demo_shopper_draw('tries again') }} < delta
),

-- She draws among the group's other tickets: counting on from the end of her first choice's slice, and round again.
second_tickets as (
    select
        switchers.* exclude (product_id, is_listed, scope),
        cast(floor((group_tickets - per_million) * {{ assortment_demo_shopper_draw('second choice') }}) as bigint)
            as steps,
        first_ticket + (slice_start - first_ticket + per_million + steps) % group_tickets as ticket
    from switchers
    inner join slices using (store_id, week_start, product_id, scope)
    where group_tickets > per_million
),

tries as (
    select * from first_choices
    union all by name
    select
        second_tickets.* exclude (steps, ticket),
        slices.product_id,
        slices.is_listed
    from second_tickets
    asof join slices on second_tickets.ticket >= slices.slice_start
)

select
    visit_date as sale_date,
    store_id,
    concat(till_number) as basket_id,
    -- Three households in five have a loyalty card.
    if(household % 5 < 3, concat(store_id, '-', household), null) as customer_id,
    product_id,
    1 + cast(floor(ln(1 - {{ assortment_demo_shopper_draw('units') }}) / ln(extra_unit_chance)) as integer) as quantity,
    quantity * price as revenue,
    on_promotion
from tries
inner join choices using (store_id, week_start, product_id)
where tries.is_listed
