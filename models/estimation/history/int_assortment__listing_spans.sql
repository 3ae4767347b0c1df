{% set history = ref('assortment', 'stg_assortment__history') %}
{% set listings = ref('assortment', 'stg_assortment__listings') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}

with last_slot as (
    select arg_min(sale_date, (-slot, sale_date)) as last_slot_start from {{ calendar }}
),

-- Listings that all stop before the history does are out of date: the store's last range stays in force.
clipped as (
    select
        store_id,
        product_id,
        greatest(valid_from, history_start) as first_day,
        least(valid_to, history_end) as given_last_day,
        if(
            given_last_day >= least(last_slot_start, max(given_last_day) over (partition by store_id)),
            history_end,
            given_last_day
        ) as last_day
    from {{ listings }}
    cross join {{ history }}
    cross join last_slot
    where first_day <= given_last_day
),

stores as (
    select distinct
        store_id,
        store_number
    from {{ store_days }}
),

numbered as (
    select
        store_number,
        category_number,
        product_number,
        first_day,
        last_day,
        max(last_day) over (
            partition by store_number, product_number order by first_day, last_day
            rows between unbounded preceding and 1 preceding
        ) as covered_until
    from clipped
    inner join stores using (store_id)
    inner join {{ catalogue }} using (product_id)
),

-- Spans that overlap are cut, so that no day counts twice.
disjoint as (
    select * replace (greatest(first_day, covered_until + 1) as first_day)
    from numbered
    where covered_until is null or last_day > covered_until
)

select
    disjoint.store_number,
    disjoint.category_number,
    disjoint.product_number,
    opening.week as first_week,
    closing.week as last_week,
    round(opening.day_starts_at, 9) as starts_at,
    round(coalesce(after_closing.day_starts_at, closing.week + 1), 9) as ends_at
from disjoint
inner join {{ store_days }} as opening
    on disjoint.store_number = opening.store_number and disjoint.first_day = opening.sale_date
inner join {{ calendar }} as closing on disjoint.last_day = closing.sale_date
left join {{ store_days }} as after_closing
    on disjoint.store_number = after_closing.store_number and disjoint.last_day + 1 = after_closing.sale_date
