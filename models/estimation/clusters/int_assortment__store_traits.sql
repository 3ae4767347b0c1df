{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_products = ref('assortment', 'int_assortment__chain_products') %}
{% set column_traits = ref('assortment', 'int_assortment__column_traits') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set parameters = assortment_parameters() %}

with top_products as (
    select
        category_key,
        product_number,
        {{ parameters.trait_purchases }} * units_an_occasion as prior_units
    from {{ chain_products }}
    qualify
        row_number() over (partition by fit order by round(chain_purchases, 3) desc, product_number asc)
        <= {{ parameters.trait_products }}
),

-- Sales against the chain's while listed, so that stores group by taste and not by their present range.
product_mix as (
    select
        store_key,
        product_id as feature,
        (units + prior_units) / (shelf_size * product_share * exposure + prior_units) as shown,
        ln(shown) as measure
    from {{ store_products }}
    inner join top_products using (category_key, product_number)
    inner join {{ shelves }} using (shelf_key, category_key)
    inner join {{ catalogue }} using (product_number)
),

top_categories as (
    select
        fit,
        category,
        sum(shelf_units) / sum(sum(shelf_units)) over (partition by fit) as chain_mix
    from {{ shelves }}
    where shelf_units > 0
    group by fit, category
    qualify
        row_number() over (partition by fit order by round(sum(shelf_units), 3) desc, category asc)
        <= {{ parameters.trait_categories }}
),

store_units as (
    select
        fit,
        store_key,
        sum(greatest(shelf_units, 0)) as all_units
    from {{ shelves }}
    group by all
),

category_mix as (
    select
        store_key,
        category as feature,
        greatest(shelf_units, 0) / nullif(all_units, 0) as shown,
        ln((greatest(shelf_units, 0) + 10) / (all_units * chain_mix + 10)) as measure
    from store_units
    inner join top_categories using (fit)
    left join {{ shelves }} using (store_key, category)
),

sizes as (
    select
        store_key,
        'visits a week' as feature,
        7 * total_visits / open_days as shown,
        ln(shown) as measure
    from {{ fit_stores }}
)

select
    *,
    'product' as feature_kind
from product_mix
union all by name
select
    *,
    'category' as feature_kind
from category_mix
union all by name
select
    *,
    'size' as feature_kind
from sizes
union all by name
select
    store_key,
    store_column,
    feature,
    shown,
    shown as measure,
    'store' as feature_kind
from {{ column_traits }}
inner join {{ fit_stores }} using (store_id)
