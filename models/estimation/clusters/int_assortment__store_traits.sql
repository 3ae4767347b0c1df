{% set store_features = ref('assortment', 'stg_assortment__store_features') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set chain_shares = ref('assortment', 'int_assortment__chain_shares') %}
{% set dispersions = ref('assortment', 'int_assortment__dispersions') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}

with top_products as (
    select category_key, product_number, chain_share, noise
    from {{ chain_shares }}
    inner join {{ dispersions }} using (category_key, product_number)
    inner join (select distinct category_key, fit from {{ shelves }}) using (category_key)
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
    select fit, category, sum(shelf_units) / sum(sum(shelf_units)) over (partition by fit) as chain_mix
    from {{ shelves }}
    where shelf_units > 0
    group by fit, category
    qualify row_number() over (partition by fit order by round(sum(shelf_units), 3) desc, category) <= 30
),

store_units as (
    select fit, store_key, sum(greatest(shelf_units, 0)) as all_units from {{ shelves }} group by all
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

-- A text column with many values, such as a name or an address, groups nothing.
text_values as (
    select feature, unnest(list(distinct text_value)) as level
    from {{ store_features }}
    where text_value is not null
    group by feature
    having count(distinct text_value) <= least(20, greatest(count(*) / 2, 2))
),

store_columns as (
    select store_id, feature, feature as label, number_value as shown from {{ store_features }}
    where isfinite(number_value)
    union all
    select store_id, feature, feature || ' = ' || level, (text_value = level)::integer from {{ store_features }}
    inner join text_values using (feature)
    where text_value is not null
)

select store_key, 'product' as feature_kind, feature, null as store_column, shown, measure from product_mix
union all
select store_key, 'category', feature, null, shown, measure from category_mix
union all
select store_key, 'size', 'visits a week', null, 7 * total_visits / open_days, ln(total_visits / open_days)
from {{ fit_stores }}
union all
select store_key, 'store', label, feature, shown, shown from store_columns
inner join {{ fit_stores }} using (store_id)
