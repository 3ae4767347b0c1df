{% set group_shares = ref('assortment', 'int_assortment__group_shares') %}
{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set shelf_switching = ref('assortment', 'int_assortment__shelf_switching') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with presence as (
    select
        shelf_key,
        product_number,
        week,
        units,
        exposure,
        is_regular,
        {{ assortment_presence() }} as presence
    from {{ product_weeks }}
    inner join {{ shelf_switching }} using (shelf_key)
),

{{ assortment_missing_by_layer('presence', group_shares) }},

weeks as (
    select
        shelf_key,
        product_number,
        week,
        units,
        exposure * {{ assortment_switching_uplift() }} as exposure,
        is_regular
    from missing_by_layer
    inner join {{ shelf_switching }} using (shelf_key)
    union all
    select
        shelf_key,
        product_number,
        week,
        units,
        exposure,
        is_regular
    from {{ product_weeks }}
    anti join {{ shelf_switching }} using (shelf_key)
)

select
    shelf_key,
    category_key,
    product_number,
    week,
    weeks.units,
    weeks.exposure as full_exposure,
    weeks.exposure * own_rate as expected,
    is_regular
from weeks
inner join {{ store_products }} using (shelf_key, product_number)
where weeks.exposure > 0
