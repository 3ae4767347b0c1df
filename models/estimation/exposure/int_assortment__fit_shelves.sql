{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

{% set limits = assortment_thresholds() %}

with totals as (
    select
        store_key,
        category_number,
        coalesce(sum(purchases) filter (where is_listed), 0) as shelf_purchases,
        coalesce(sum(units) filter (where is_listed), 0) as shelf_units
    from {{ weekly_sales }}
    inner join {{ fit_stores }} using (store_number)
    where week <= last_week
    group by all
),

listed as (
    select
        store_number,
        category_number,
        min(first_week) as first_listed_week
    from {{ listing_spans }}
    group by all
),

categories as (
    select distinct
        category,
        category_number
    from {{ catalogue }}
)

select
    row_number() over (order by store_key, category_number)::integer as shelf_key,
    dense_rank() over (order by fit desc, category_number asc)::integer as category_key,
    fit,
    store_key,
    store_id,
    store_number,
    category,
    category_number,
    last_week,
    recent_week,
    week_days,
    shelf_purchases,
    shelf_units,
    coalesce(first_listed_week <= last_week, false) as has_listings,
    shelf_units > 0 and shelf_purchases * {{ limits.days_per_purchase }} >= open_days as is_fitted,
    -- δ and dispersion need the weekly rows, and a sample of the shelves is enough for them.
    is_fitted and row_number() over (partition by fit, category_number, is_fitted order by md5(store_id))
    <= {{ limits.sampled_shelves }} as is_sampled
from totals
inner join {{ fit_stores }} using (store_key)
inner join categories using (category_number)
left join listed using (store_number, category_number)
