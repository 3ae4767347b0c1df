{{ config(enabled=assortment_is_demo()) }}

with stores as (
    select * from {{ assortment_demo_truth('stores') }}
),

days as (
    select
        numbers.day_number // 7 as week_number,
        {{ assortment_demo_monday(0) }} + cast(numbers.day_number as integer) as visit_date,
        [0.85, 0.85, 0.9, 1.0, 1.2, 1.35, 0.85][numbers.day_number % 7 + 1] as weekday_factor
    from range(7 * {{ assortment_demo_weeks() }}) as numbers (day_number)
)

select
    stores.store_id,
    days.visit_date,
    cast(
        stores.daily_visits * days.weekday_factor
        * (0.9 + 0.2 * {{ assortment_demo_draw('busy week', 'stores.store_id, days.week_number') }})
        * (0.85 + 0.3 * {{ assortment_demo_draw('busy day', 'stores.store_id, days.visit_date') }})
        as integer
    ) as visits
from stores
cross join days
