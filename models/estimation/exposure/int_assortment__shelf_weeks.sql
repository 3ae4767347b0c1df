{% set sales = ref('assortment', 'stg_assortment__sales') %}
{% set base_sales = ref('assortment', 'int_assortment__base_sales') %}
{% set calendar = ref('assortment', 'int_assortment__calendar') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_weeks = ref('assortment', 'int_assortment__store_weeks') %}

with sold as (
    select
        shelf_key,
        week,
        greatest(sum(base_units), 0) as units,
        sum(purchases) as purchases
    from {{ base_sales }}
    group by all
),

shelf_numbers as (
    select
        store_id,
        category,
        store_number,
        category_number
    from {{ shelves }}
    where fit = 'plan'
),

baskets as (
    select
        store_number,
        category_number,
        week,
        count(distinct hash(sale_date, basket_id)) as category_baskets
    from {{ sales }}
    inner join shelf_numbers using (store_id, category)
    inner join {{ calendar }} using (sale_date)
    where basket_id is not null and quantity > 0
    group by all
),

weeks as (
    select
        shelf_key,
        category_key,
        week,
        visits,
        coalesce(units, 0) as units,
        coalesce(category_baskets, 0) as category_baskets,
        coalesce(purchases, 0) as purchases,
        visits * shelf_purchases / nullif(sum(visits) over (partition by shelf_key), 0) as even_purchases
    from {{ shelves }}
    inner join {{ store_weeks }} using (store_key)
    left join sold using (shelf_key, week)
    left join baskets using (store_number, category_number, week)
),

seasons as (
    select
        category_key,
        week,
        coalesce(sum(purchases) / nullif(sum(even_purchases), 0), 0) as season
    from weeks
    group by all
)

-- The clock runs from 0 to 1 over the history. It stands still while the store is closed or the category is
-- out of season, so that neither looks like a gap in the range.
select
    shelf_key,
    category_key,
    week,
    visits,
    units,
    purchases,
    category_baskets,
    coalesce(
        {{ assortment_running('visits * season') }} / nullif(sum(visits * season) over (partition by shelf_key), 0), 0
    ) as clock
from weeks
inner join seasons using (category_key, week)
