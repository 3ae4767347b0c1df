{% set base_sales = ref('assortment', 'int_assortment__base_sales') %}
{% set listed_products = ref('assortment', 'int_assortment__listed_products') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}

{% set limits = assortment_thresholds() %}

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
        final_week,
        week_days
    from {{ sold_products }}
    anti join {{ listed_products }} using (shelf_key, product_number)
    inner join {{ product_lives }} using (category_key, product_number)
    inner join {{ shelves }} using (shelf_key)
    where is_fitted and occasions > 1 and weeks_sold < final_week - first_week + 1
),

with_inner_gaps as (
    select
        shelf_key,
        product_number
    from suspects
    where {{ assortment_is_gap(
        '1.5 * (last_sold_week - first_sold_week + 1 - weeks_sold) / (last_sold_week - first_sold_week + 1)',
        'occasions',
        limits.inner_gap_chance ~ ' / weeks_sold'
    ) }}
),

inner_silences as (
    select
        shelf_key,
        product_number,
        lag(week) over (partition by shelf_key, product_number order by week) + 1 as from_week,
        week - 1 as to_week
    from {{ base_sales }}
    semi join with_inner_gaps using (shelf_key, product_number)
    where purchases > 0
    qualify from_week <= to_week
),

-- Any of a product's weeks could have begun a silence, so one in the middle needs stronger evidence.
silences as (
    select
        suspects.*,
        from_week,
        to_week,
        {{ limits.inner_gap_chance }} / weeks_sold as chance
    from inner_silences
    inner join suspects using (shelf_key, product_number)
    union all
    select
        *,
        first_week as from_week,
        first_sold_week - 1 as to_week,
        {{ limits.edge_gap_chance }} as chance
    from suspects
    where first_sold_week > first_week
    union all
    select
        *,
        last_sold_week + 1 as from_week,
        final_week as to_week,
        {{ limits.edge_gap_chance }} as chance
    from suspects
    where (final_week - last_sold_week) * week_days >= {{ limits.end_gap_days }}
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
