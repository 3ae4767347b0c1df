{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_shares = ref('assortment', 'int_assortment__chain_shares') %}
{% set column_traits = ref('assortment', 'int_assortment__column_traits') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with categories as (
    select distinct
        category_key,
        fit
    from {{ shelves }}
),

top_products as (
    select
        category_key,
        product_number,
        chain_share,
        noise
    from {{ chain_shares }}
    inner join {{ dispersions }} using (category_key, product_number)
    inner join categories using (category_key)
    qualify row_number() over (partition by fit order by round(chain_share * chain_pull, 3) desc, product_number) <= 200
),

-- Sales against the chain's while listed, so that stores group by taste and not by their present range.
product_mix as (
    select
        store_key,
        product_id as feature,
        (units + 5 * noise) / (chain_share * listed_pull + 5 * noise) as shown,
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
    qualify row_number() over (partition by fit order by round(sum(shelf_units), 3) desc, category) <= 30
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
