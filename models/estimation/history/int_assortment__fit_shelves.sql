{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set parameters = assortment_parameters() %}

with stores as (
    select * from {{ fit_stores }} inner join {{ fits }} using (fit)
),

totals as (
    select
        store_key,
        category_number,
        sum(purchases) as shelf_purchases,
        sum(units) as shelf_units,
        count(distinct product_number) * any_value(last_week + 1) as product_weeks
    from {{ weekly_sales }}
    inner join stores using (store_number)
    where week between 0 and last_week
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
    select
        category,
        category_number,
        count(*) over () as category_count
    from {{ catalogue }}
    group by category, category_number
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
    week_days,
    shelf_purchases,
    shelf_units,
    coalesce(first_listed_week <= last_week, false) as has_listings,
    shelf_units > 0 and shelf_purchases * {{ parameters.days_per_purchase }} >= open_days as is_fitted,
    -- A sample of the shelves is enough for what a whole category shares, and a smaller one is studied product by
    -- product and week by week.
    is_fitted and row_number() over in_draw <= {{ parameters.sampled_shelves }} as is_sampled,
    is_sampled and (
        row_number() over in_draw <= {{ parameters.studied_shelves }}
        or sum(product_weeks) over in_draw <= {{ parameters.studied_rows }} / category_count
    ) as is_studied
from totals
inner join stores using (store_key)
inner join categories using (category_number)
left join listed using (store_number, category_number)
window in_draw as (partition by fit, category_number, is_fitted order by md5(store_id))
