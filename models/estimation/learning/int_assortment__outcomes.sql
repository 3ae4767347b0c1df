{% set fits = ref('assortment', 'int_assortment__fits') %}
{% set offers = ref('assortment', 'int_assortment__offers') %}
{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set measures = [
    'units', 'listed_weeks', 'exposure', 'regular_units', 'regular_weeks', 'later_units', 'later_exposure',
] %}

with tested as (
    select
        earlier.shelf_key,
        whole.shelf_key as plan_shelf_key,
        earlier.last_week,
        test_weeks
    from {{ shelves }} as earlier
    inner join {{ fits }} using (fit)
    inner join {{ shelves }} as whole using (store_number, category_number)
    where earlier.fit != 'plan' and whole.fit = 'plan' and earlier.is_fitted and whole.is_fitted
),

test_weeks as (
    select
        tested.shelf_key,
        plan_shelf_key,
        week,
        open_weeks
    from tested
    inner join {{ shelf_weeks }} as weeks on plan_shelf_key = weeks.shelf_key
    where week > last_week and week <= last_week + test_weeks
),

shelf_totals as (
    select
        shelf_key,
        sum(open_weeks) as shelf_weeks
    from test_weeks
    group by all
),

weeks as (
    select
        test_weeks.*,
        product_number,
        units,
        promotion_lift,
        open_weeks * listed_share as listed_weeks,
        listed_weeks * in_stock_share as stocked_weeks,
        test_weeks.week > min(if(units > 0, test_weeks.week, null)) over in_store as follows_a_sale
    from test_weeks
    inner join {{ product_weeks }} as sold on plan_shelf_key = sold.shelf_key and test_weeks.week = sold.week
    window in_store as (partition by test_weeks.shelf_key, product_number)
),

totals as (
    select
        shelf_key,
        product_number,
        sum(units) as units,
        sum(listed_weeks) as listed_weeks,
        sum(stocked_weeks) as exposure,
        sum(if(promotion_lift = 1, units, 0)) as regular_units,
        sum(if(promotion_lift = 1, stocked_weeks, 0)) as regular_weeks,
        sum(if(follows_a_sale, units, 0)) as later_units,
        sum(if(follows_a_sale, stocked_weeks, 0)) as later_exposure
    from weeks
    group by all
)

select
    offers.shelf_key,
    offers.product_number,
    shelf_weeks,
    {% for column in measures %}
        coalesce(totals.{{ column }}, 0) as {{ column }},
    {% endfor %}
    coalesce(has_listing, false) as has_listing
from {{ offers }} as offers
inner join tested using (shelf_key)
inner join shelf_totals using (shelf_key)
left join totals using (shelf_key, product_number)
left join {{ store_products }} as plan
    on plan_shelf_key = plan.shelf_key and offers.product_number = plan.product_number
where was_carried or totals.units is not null
