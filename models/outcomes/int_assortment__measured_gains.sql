{{ config(enabled=assortment_keeps_history()) }}
{% set compared_stores = ref('assortment', 'int_assortment__compared_stores') %}
{% set parameters = assortment_outcome_parameters() %}

with stores as (
    select
        run_id,
        category,
        store_id,
        cluster_id,
        has_changed,
        daily_before,
        daily_after,
        pow(daily_before, {{ parameters.noise_power }}) as noise,
        daily_before > median(daily_before) over by_plan as is_large,
        count(*) filter (where not has_changed) over by_plan as control_count
    from {{ compared_stores }}
    where is_compared
    window by_plan as (partition by run_id, category)
    qualify control_count >= {{ parameters.least_controls }}
),

-- Each store belongs to three groups: the stores of its size in its cluster, its cluster, and the chain.
memberships as (
    select
        *,
        unnest([[cluster_id, is_large::varchar], [cluster_id], []]) as peer_group
    from stores
),

peers as (
    select
        run_id,
        category,
        peer_group,
        count(*) as peer_count,
        sum(daily_before) as peers_before,
        sum(daily_after) as peers_after,
        sum(noise) as peers_noise
    from memberships
    where not has_changed
    group by all
),

-- Its peers are the controls of the narrowest group that has enough.
matched as (
    select *
    from memberships
    inner join peers using (run_id, category, peer_group)
    where peer_count >= least({{ parameters.least_peers }}, control_count)
    qualify len(peer_group) = max(len(peer_group)) over (partition by run_id, category, store_id)
),

-- Without its changes, a store would have grown as its peers did.
gains as (
    select
        run_id,
        category,
        peer_group,
        sum(daily_after - daily_before * peers_after / peers_before) as daily_gain,
        sum(noise) as own_noise,
        sum(daily_before / peers_before) as peer_weight,
        count(*) filter (where len(peer_group) = 0) as unmatched_stores
    from matched
    where has_changed
    group by all
),

-- Each control is measured in the same way against the rest of its peers. Whatever gain it shows is chance.
chance as (
    select
        run_id,
        category,
        avg(
            pow(daily_after - daily_before * (peers_after - daily_after) / (peers_before - daily_before), 2)
            / (noise + pow(daily_before / (peers_before - daily_before), 2) * (peers_noise - noise))
        ) as variance_for_noise,
        count(*) - count(distinct peer_group) as freedom
    from matched
    where not has_changed
    group by all
),

-- A control's luck enters the total once for each group in which it stands in for changed stores.
controls as (
    select
        run_id,
        category,
        store_id,
        pow(sum(peer_weight), 2) * noise as weighted_noise
    from memberships
    inner join gains using (run_id, category, peer_group)
    where not has_changed
    group by run_id, category, store_id, noise
),

control_totals as (
    select
        run_id,
        category,
        sum(weighted_noise) as control_noise
    from controls
    group by all
)

select
    run_id,
    category,
    sum(daily_gain) as daily_gain,
    {{ assortment_student_t('freedom') }} * sqrt(variance_for_noise * (sum(own_noise) + control_noise))
        as daily_margin,
    sum(unmatched_stores) as unmatched_stores
from gains
inner join chance using (run_id, category)
inner join control_totals using (run_id, category)
group by run_id, category, freedom, variance_for_noise, control_noise
