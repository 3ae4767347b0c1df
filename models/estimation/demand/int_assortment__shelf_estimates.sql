{% set clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set offers = ref('assortment', 'int_assortment__offers') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set traffic_variances = ref('assortment', 'int_assortment__traffic_variances') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}
{% set parameters = assortment_parameters() %}

with ranges as (
    select
        shelf_key,
        count(*) filter (where is_carried) as carried
    from {{ offers }}
    group by all
),

returns_only as (
    select distinct
        store_id,
        store_number,
        coalesce(cluster, (select min(cluster_id) from {{ clusters }}), '1') as cluster_id
    from {{ store_days }}
    inner join {{ stores }} using (store_id)
    anti join {{ fit_stores }} using (store_number)
)

select
    store_id,
    category,
    cluster_id,
    {{ assortment_significant('total_visits / open_days * ' ~ assortment_setting('period_days'), 9) }} as visits,
    round(least(sqrt(greatest(traffic_variance, 0)), 2), 4) as traffic_cv,
    case
        when closed_days >= {{ parameters.end_gap_days }}
            then format('The store has sold nothing in the last {} days, and is taken as closed.', closed_days)
        when not is_fitted then 'Next to no sales: fewer than one purchase in four weeks, or all returned.'
        when coalesce(carried, 0) = 0 then 'The store no longer carries this category.'
    end as skip_reason,
    nullif(concat_ws(
        ' ',
        if(has_listings, null, 'The current range is inferred from sales.'),
        if(visits_source = 'proxy', 'Units sold stand in for visits.', null)
    ), '') as note,
    shelf_key
from {{ shelves }}
inner join {{ fit_stores }} using (fit, store_key, store_id, store_number)
inner join {{ clusters }} using (store_key)
left join ranges using (shelf_key)
left join {{ traffic_variances }} using (shelf_key)
where fit = 'plan' and {{ assortment_is_chosen() }}

union all by name

select distinct
    store_id,
    category,
    cluster_id,
    0 as visits,
    0 as traffic_cv,
    'The store has returns and no sales.' as skip_reason
from {{ weekly_sales }}
inner join returns_only using (store_number)
inner join {{ catalogue }} using (category_number, product_number)
where week >= 0 and {{ assortment_is_chosen() }}
