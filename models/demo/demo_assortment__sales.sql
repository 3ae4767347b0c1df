{{ config(enabled=assortment_is_demo()) }}

with traffic as (
    select * from {{ ref('assortment', 'demo_assortment__traffic') }}
),

choices as (
    select * from {{ ref('assortment', 'demo_assortment__choices') }}
),

shelf_days as materialized (
    select
        traffic.*,
        shelves.first_ticket,
        shelves.category_per_million,
        cast(
            4294967296 * {{ assortment_demo_draw('day', 'traffic.store_id, traffic.visit_date, shelves.category') }}
            as bigint
        ) as day_seed
    from traffic
    inner join choices as shelves
        on traffic.store_id = shelves.store_id and date_trunc('week', traffic.visit_date) = shelves.week_start
    where shelves.slice_start = shelves.first_ticket
),

shoppers as (
    select
        *,
        unnest(generate_series(1, visits)) as till_number,
        day_seed + 4 * till_number as seed
    from shelf_days
),

-- Each shopper draws a ticket at each shelf. One beyond the last slice means no wish for the category.
wishes as (
    select
        *,
        first_ticket + cast(floor(1e6 * {{ assortment_demo_quick_draw('seed') }}) as bigint) as ticket
    from shoppers
    where ticket < first_ticket + category_per_million
),

-- With chance δ, a shopper whose first choice is not listed draws once more, among the other products.
tries as (
    select
        wishes.* exclude (ticket),
        case
            when choices.is_listed then wishes.ticket
            when {{ assortment_demo_quick_draw('wishes.seed + 1') }} < choices.delta
                then wishes.first_ticket + (
                    choices.slice_start - wishes.first_ticket + choices.per_million + cast(floor(
                        (wishes.category_per_million - choices.per_million)
                        * {{ assortment_demo_quick_draw('wishes.seed + 2') }}
                    ) as bigint)
                ) % wishes.category_per_million
        end as ticket
    from wishes
    asof join choices on wishes.ticket >= choices.slice_start
)

select
    tries.visit_date as sale_date,
    tries.store_id,
    concat(tries.till_number) as basket_id,
    -- Six baskets in ten show one of the store's 400 loyalty cards.
    if(
        tries.till_number % 10 < 6,
        concat(tries.store_id, '-', floor(
            400 * {{ assortment_demo_quick_draw('1000 * dayofyear(tries.visit_date) + tries.till_number') }}
        )::integer),
        null
    ) as customer_id,
    choices.product_id,
    1 + floor(ln(1 - {{ assortment_demo_quick_draw('tries.seed + 3') }}) / ln(choices.extra_unit_chance))::integer
        as quantity,
    quantity * choices.price as revenue,
    choices.on_promotion
from tries
asof join choices on tries.ticket >= choices.slice_start
where choices.is_listed
