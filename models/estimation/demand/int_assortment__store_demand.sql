{% set products = ref('assortment', 'stg_assortment__products') %}
{% set rules = ref('assortment', 'stg_assortment__rules') %}
{% set catalogue = ref('assortment', 'int_assortment__catalogue') %}
{% set shelf_levels = ref('assortment', 'int_assortment__shelf_levels') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set store_shares = ref('assortment', 'int_assortment__store_shares') %}

{% set limits = assortment_thresholds() %}

with ranges as (
    select
        shelf_key,
        count(*) as carried
    from {{ store_shares }}
    where is_carried
    group by all
),

best_adds as (
    select
        shelf_key,
        product_number
    from {{ store_shares }}
    inner join ranges using (shelf_key)
    inner join {{ catalogue }} using (product_number)
    inner join {{ products }} using (product_id)
    where is_credible and is_missing
    qualify
        row_number() over (
            partition by shelf_key order by round(share_now * margin / unit_space, 10) desc, product_number asc
        ) <= greatest({{ limits.add_limit }}, {{ limits.add_limit_ratio }} * carried)
),

required as (
    select
        shelf_key,
        product_number
    from {{ rules }} as rules
    inner join {{ catalogue }} using (product_id)
    inner join {{ shelves }} as shelves using (category_number)
    where rule = 'must_carry' and fit = 'plan' and coalesce(rules.store_id = shelves.store_id, true)
),

offered as (
    select
        *,
        true as is_offered
    from best_adds
    union
    select
        *,
        true as is_offered
    from required
),

candidates as materialized (
    select
        shelf_key,
        product_number,
        share_now,
        share_variance,
        demand_source,
        is_carried,
        is_carried or coalesce(is_offered, false) as is_candidate
    from {{ store_shares }}
    left join offered using (shelf_key, product_number)
),

totals as (
    select
        shelf_key,
        sum(share_now) as total_share
    from candidates
    where is_candidate
    group by all
),

loads as (
    select
        shelf_key,
        sum({{ assortment_ratio('share_now', 'total_share - share_now') }}) as candidate_load
    from candidates
    inner join totals using (shelf_key)
    where is_candidate and not is_carried
    group by all
)

-- Only the candidates' substitution is taken out, since only that can the optimiser put back.
select
    shelf_key,
    product_number,
    level * closing_uplift * share_now as demand_in_range,
    1 + delta * coalesce(candidate_load, 0) as uplift,
    demand_in_range / uplift as demand,
    sqrt(share_variance + level_variance + pow(delta_error * coalesce(candidate_load, 0) / uplift, 2))
        as relative_error,
    demand_source,
    is_candidate
from candidates
inner join {{ shelf_levels }} using (shelf_key)
left join loads using (shelf_key)
