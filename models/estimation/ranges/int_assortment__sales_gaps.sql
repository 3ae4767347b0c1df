{% set fit_sales = ref('assortment', 'int_assortment__fit_sales') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}
{% set parameters = assortment_parameters() %}

-- Most products are cleared here, for selling too rarely to tell or in every week.
with suspects as (
    select
        shelf_key,
        product_number,
        occasions,
        weeks_sold,
        first_sold_week,
        last_sold_week,
        first_week,
        final_week
    from {{ sold_products }}
    inner join {{ product_lives }} using (category_key, product_number)
    where occasions > 1 and weeks_sold < final_week - first_week + 1
),

with_inner_gaps as (
    select
        shelf_key,
        product_number
    from suspects
    where {{ assortment_is_gap(
        '1.5 * (last_sold_week - first_sold_week + 1 - weeks_sold) / (last_sold_week - first_sold_week + 1)',
        'occasions',
        parameters.inner_gap_chance ~ ' / weeks_sold'
    ) }}
),

inner_silences as (
    select
        shelf_key,
        product_number,
        lag(week) over (partition by shelf_key, product_number order by week) + 1 as from_week,
        week - 1 as to_week
    from {{ fit_sales }}
    semi join with_inner_gaps using (shelf_key, product_number)
    where week >= 0 and purchases > 0
    qualify from_week <= to_week
),

-- Any of a product's weeks could have begun a silence, so one in the middle needs stronger evidence.
silences as (
    select
        suspects.*,
        from_week,
        to_week,
        {{ parameters.inner_gap_chance }} / weeks_sold as chance
    from inner_silences
    inner join suspects using (shelf_key, product_number)
    union all
    select
        *,
        first_week as from_week,
        first_sold_week - 1 as to_week,
        {{ parameters.edge_gap_chance }} as chance
    from suspects
    where first_sold_week > first_week
    union all
    select
        *,
        last_sold_week + 1 as from_week,
        final_week as to_week,
        {{ parameters.edge_gap_chance }} as chance
    from suspects
    where last_sold_week < final_week
),

-- A silence is weighed against itself and the weeks from the first sale to the last, whatever lies beyond them.
bounds as materialized (
    select
        *,
        unnest([from_week - 1, to_week, least(from_week, first_sold_week) - 1, greatest(to_week, last_sold_week)])
            as week,
        unnest([-1, 1, 0, 0]) as in_silence,
        unnest([0, 0, -1, 1]) as in_span
    from silences
)

select
    shelf_key,
    product_number,
    from_week,
    to_week
from bounds
inner join {{ shelf_weeks }} using (shelf_key, week)
group by shelf_key, product_number, from_week, to_week, occasions, chance
having {{ assortment_is_gap(
    'coalesce(sum(in_silence * clock) / nullif(sum(in_span * clock), 0), 0)', 'occasions', 'chance'
) }}
