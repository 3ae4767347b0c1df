{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set range_changes = ref('assortment', 'int_assortment__range_changes') %}
{% set shelf_pull = ref('assortment', 'int_assortment__shelf_pull') %}
{% set store_shares = ref('assortment', 'int_assortment__store_shares') %}

with counted as not materialized (
    select * from {{ store_shares }}
    where was_carried or is_credible
),

totals as (
    select
        shelf_key,
        sum(share * life_share) as total_share
    from counted
    group by all
),

-- Under proportional substitution a missing product j lifts every other by δ d_j / (Σd - d_j). That is its load.
loads as not materialized (
    select
        shelf_key,
        category_key,
        product_number,
        was_carried,
        share / greatest(total_share - share * life_share, 0.05 * total_share, 1e-12) as product_load
    from counted
    inner join totals using (shelf_key)
),

life_changes as (
    select
        category_key,
        product_number,
        unnest([0, first_week]) as week,
        unnest([1, -1]) as step
    from {{ product_lives }}
    where first_week > 0
    union all
    select
        category_key,
        product_number,
        final_week + 1 as week,
        1 as step
    from {{ product_lives }}
    where is_discontinued
),

in_store as (
    select
        shelf_key,
        week,
        sum(step * product_load) as moved,
        sum(step * product_load * elapsed) as not_yet
    from {{ range_changes }}
    inner join loads using (shelf_key, product_number)
    group by all
),

in_chain as (
    select
        shelf_key,
        week,
        sum(step * product_load) as moved_in_chain
    from life_changes
    inner join loads using (category_key, product_number)
    where was_carried
    group by all
)

select
    shelf_key,
    category_key,
    week,
    pull,
    coverage,
    has_range,
    {{ assortment_running('coalesce(moved, 0)') }} as closing_load,
    closing_load - coalesce(not_yet, 0) as missing_load,
    {{ assortment_running('coalesce(moved_in_chain, 0)') }} as unavailable_load
from {{ shelf_pull }}
left join in_store using (shelf_key, week)
left join in_chain using (shelf_key, week)
