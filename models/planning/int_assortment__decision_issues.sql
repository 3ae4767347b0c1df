{{ config(materialized='ephemeral') }}

{% set given = ref('assortment', 'stg_assortment__decisions') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set stores = ref('assortment', 'stg_assortment__stores') %}
{% set decisions = ref('assortment', 'int_assortment__decisions') %}
{% set shelves = ref('assortment', 'int_assortment__shelves') %}

with planned as (
    select * from {{ shelves }}
    where skip_reason is null
),

-- A decision in a category that this run leaves out is given the benefit of the doubt.
idle as (
    select
        if(products.product_id is not null, 'store ' || given.store_id, null) as store,
        if(store is null or stores.store_id is not null, 'product ' || given.product_id, null) as product,
        case
            when products.product_id is null then 'an unknown product'
            when given.store_id is not null and stores.store_id is null then 'an unknown store'
            when
                {{ assortment_is_chosen('products.category') }}
                and not exists (
                    select 1 from planned
                    where planned.category = products.category and coalesce(given.store_id = planned.store_id, true)
                )
                then 'a shelf that is not planned'
        end as about
    from {{ given }} as given
    left join {{ products }} as products on given.product_id = products.product_id
    left join {{ stores }} as stores on given.store_id = stores.store_id
),

by_product as (
    select
        overruled_by,
        count(*) as row_count,
        'product ' || product_id || if(count(*) = 1, ', store ', ', stores ')
        || string_agg(store_id, ', ' order by store_id) as example
    from {{ decisions }}
    where overruled_by is not null or overrides_all_stores
    group by product_id, overruled_by
)

select
    'decisions' as table_name,
    'decision about ' || about as issue,
    'warning' as severity,
    count(*) as row_count,
    concat_ws(', ', product, store) as example,
    if(
        about = 'a shelf that is not planned',
        'Not applied: the store has too few sales in that category.',
        'Not applied. Check the spelling, and any leading zeros.'
    ) as treatment
from idle
where about is not null
group by about, product, store

union all
select
    'decisions' as table_name,
    case
        when overruled_by is null then 'store that decides otherwise than all stores'
        when overruled_by = 'is_discontinued' then 'decision to carry a discontinued product'
        else 'decision against the rule ' || overruled_by
    end as issue,
    if(overruled_by is null, 'info', 'warning') as severity,
    row_count,
    example,
    case
        when overruled_by is null then 'The store''s own decision is applied.'
        when overruled_by = 'is_discontinued' then 'Not applied: a discontinued product is never planned.'
        else 'Not applied: the rule comes first. Change the decision, or remove the rule.'
    end as treatment
from by_product
