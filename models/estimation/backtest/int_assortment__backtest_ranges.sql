{% set range_changes = ref('assortment', 'int_assortment__range_changes') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_demand = ref('assortment', 'int_assortment__store_demand') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set store_weeks = ref('assortment', 'int_assortment__store_weeks') %}

with tested as (
    select
        earlier.shelf_key,
        earlier.store_key,
        whole.shelf_key as plan_shelf_key,
        whole.category_key as plan_category_key,
        whole.store_key as plan_store_key,
        earlier.last_week,
        store_number,
        category_number
    from {{ shelves }} as earlier
    inner join {{ shelves }} as whole using (store_number, category_number)
    where earlier.fit = 'backtest' and whole.fit = 'plan' and earlier.is_fitted and whole.is_fitted
),

test_visits as (
    select
        shelf_key,
        week,
        if(week > last_week, store_weeks.visits, 0) as test_visits,
        {{ assortment_running('test_visits', later=true) }} as test_visits_on
    from tested
    inner join {{ store_weeks }} as store_weeks on plan_store_key = store_weeks.store_key
),

-- The range of the test weeks is given to both forecasts, as a planned range would be.
missed as (
    select
        tested.shelf_key,
        product_number,
        {{ assortment_after_changes('test_visits') }} as missed_visits
    from tested
    inner join {{ range_changes }} as changes on plan_shelf_key = changes.shelf_key
    inner join test_visits on tested.shelf_key = test_visits.shelf_key and changes.week = test_visits.week
    group by all
),

listed as (
    select
        tested.shelf_key,
        demand.product_number,
        demand,
        is_candidate,
        was_carried,
        listed_visits,
        listed_visits / total_visits as past_share,
        opening.test_visits_on as all_visits,
        greatest(born.test_visits_on - coalesce(gone.test_visits_on, 0) - coalesce(missed_visits, 0), 0) as open_visits
    from tested
    inner join {{ store_demand }} as demand using (shelf_key)
    inner join {{ store_products }} using (shelf_key, product_number)
    inner join {{ fit_stores }} using (store_key)
    left join missed using (shelf_key, product_number)
    inner join {{ product_lives }} as lives
        on plan_category_key = lives.category_key and demand.product_number = lives.product_number
    inner join test_visits as opening on tested.shelf_key = opening.shelf_key and opening.week = 0
    inner join test_visits as born on tested.shelf_key = born.shelf_key and first_week = born.week
    left join test_visits as gone on tested.shelf_key = gone.shelf_key and final_week + 1 = gone.week
    where all_visits > 0
)

select
    *,
    sum(if(is_candidate, demand, 0)) over by_shelf as total_demand,
    sum(abs(open_visits / all_visits - past_share) * demand) over by_shelf / nullif(total_demand, 0)
        as changed_share
from listed
window by_shelf as (partition by shelf_key)
