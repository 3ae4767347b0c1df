{% set decisions = ref('assortment', 'stg_assortment__decisions') %}
{% set products = ref('assortment', 'stg_assortment__products') %}
{% set demand = ref('assortment', 'int_assortment__demand') %}
{% set rules = ref('assortment', 'int_assortment__rules') %}
{% set shelf_estimates = ref('assortment', 'int_assortment__shelf_estimates') %}

with shelves as (
    select
        store_id,
        category
    from {{ shelf_estimates }}
    where {{ assortment_is_chosen() }}
),

given as (
    select
        decisions.*,
        products.category,
        products.is_discontinued,
        decisions.store_id is null as is_for_all_stores
    from {{ decisions }} as decisions
    inner join {{ products }} as products on decisions.product_id = products.product_id
),

placed as (
    select given.*
    from given
    inner join shelves on given.category = shelves.category and given.store_id = shelves.store_id
    union all by name
    select
        given.* exclude (store_id),
        shelves.store_id
    from given
    inner join shelves on given.category = shelves.category
    where given.is_for_all_stores
),

reaching as (
    select
        placed.*,
        coalesce(demand.is_carried, false) as is_carried_now,
        if(is_carried_now, placed.outcome_where_carried, placed.outcome_elsewhere) as wish,
        placed.action = if(is_carried_now, 'drop', 'add') as is_open_change
    from placed
    left join {{ demand }} as demand on placed.store_id = demand.store_id and placed.product_id = demand.product_id
    where not placed.is_for_all_stores or wish is not null or is_open_change
),

-- A decision comes before a bare note, and a store's own before one for all stores.
chosen as (
    select
        *,
        first(note order by note is null, is_for_all_stores, not is_open_change) over product_on_shelf as nearest_note,
        min(wish) over product_on_shelf != max(wish) over product_on_shelf as overrides_all_stores
    from reaching
    window product_on_shelf as (partition by store_id, product_id)
    qualify row_number() over (
        partition by store_id, product_id order by decision is null, is_for_all_stores, not is_open_change
    ) = 1
),

ruled as (
    select
        store_id,
        rule,
        unnest(product_ids) as product_id
    from {{ rules }}
    where rule in ('must_carry', 'exclude', 'keep')
),

opposed as (
    select
        chosen.store_id,
        chosen.product_id,
        min(ruled.rule) as rule
    from chosen
    inner join ruled on chosen.product_id = ruled.product_id and coalesce(chosen.store_id = ruled.store_id, true)
    where
        not chosen.is_discontinued
        and chosen.wish = if(ruled.rule = 'exclude', 'carry', 'not_carry')
        and (ruled.rule != 'keep' or chosen.is_carried_now)
    group by all
)

select
    chosen.store_id,
    chosen.category,
    chosen.product_id,
    chosen.action,
    chosen.decision,
    if(chosen.overrides_all_stores, chosen.note, chosen.nearest_note) as note,
    chosen.is_for_all_stores,
    coalesce(chosen.overrides_all_stores, false) as overrides_all_stores,
    if(chosen.is_discontinued and chosen.wish = 'carry', 'is_discontinued', opposed.rule) as overruled_by,
    if(overruled_by is null, chosen.wish, null) as outcome
from chosen
left join opposed on chosen.store_id = opposed.store_id and chosen.product_id = opposed.product_id
