{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set clusters = ref('assortment', 'assortment__store_clusters') %}
{% set fit_stores = ref('assortment', 'int_assortment__fit_stores') %}
{% set period_variances = ref('assortment', 'int_assortment__period_variances') %}
{% set shelf_levels = ref('assortment', 'int_assortment__shelf_levels') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_clusters = ref('assortment', 'int_assortment__store_clusters') %}
{% set store_days = ref('assortment', 'int_assortment__store_days') %}
{% set store_products = ref('assortment', 'int_assortment__store_products') %}
{% set weekly_sales = ref('assortment', 'int_assortment__weekly_sales') %}

{% set limits = assortment_thresholds() %}

with ranges as (
    select
        shelf_key,
        count(*) filter (where is_carried) as carried
    from {{ store_products }}
    group by all
),

returns_only as (
    select distinct
        store_id,
        store_number
    from {{ store_days }}
    anti join {{ fit_stores }} using (store_number)
)

select
    store_id,
    category,
    cluster_id,
    {{ assortment_significant('total_visits / open_days * ' ~ assortment_setting('period_days'), 9) }} as visits,
    round(least(sqrt(greatest(coalesce(weekly_variance, 0) + coalesce(extra_variance, 0), 0)), 2), 4) as traffic_cv,
    case
        when closed_days >= {{ limits.end_gap_days }}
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
inner join {{ store_clusters }} using (store_key)
left join ranges using (shelf_key)
left join {{ shelf_levels }} using (shelf_key)
left join {{ period_variances }} using (store_number)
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
inner join {{ clusters }} using (store_id)
where {{ assortment_is_chosen() }}
