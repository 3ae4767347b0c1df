{#- True where it is implausible that all `occasions` missed a stretch that takes `share` of the clock. -#}
{% macro assortment_is_gap(share, occasions, chance) -%}
    pow(greatest(1 - ({{ share }}), 0), {{ occasions }}) < {{ chance }}
{%- endmacro %}


{#- An aggregate over range changes joined to their weeks: how much of `column` lies after the changes.
    The weeks must hold <column>_on, the sum from that week to the last. -#}
{% macro assortment_after_changes(column) -%}
    sum(step * ({{ column }}_on - elapsed * {{ column }}))
{%- endmacro %}


{#- CTEs for one round of alternating fits: each product's share given the shelves' weekly pull, then each pull given
    the shares. They read `weeks`, `lives`, `changes` and pull_<round - 1>, and end in pull_<round>. -#}
{% macro assortment_pull_round(round) -%}
    {%- set previous = 'pull_' ~ (round - 1) -%}

    missed_{{ round }} as (
        select category_key, product_number, {{ assortment_after_changes('pull') }} as missed_pull
        from changes
        inner join (
            select shelf_key, week, pull, {{ assortment_running('pull', later=true) }} as pull_on from {{ previous }}
        ) using (shelf_key, week)
        group by all
    ),

    shares_{{ round }} as (
        select
            category_key,
            product_number,
            first_week,
            final_week,
            coalesce({{ assortment_ratio('chain_units', 'sum(pull) - coalesce(missed_pull, 0)') }}, 0) as share
        from lives
        inner join (select category_key, week, sum(pull) as pull from {{ previous }} group by all) using (category_key)
        left join missed_{{ round }} using (category_key, product_number)
        where week between first_week and final_week
        group by category_key, product_number, first_week, final_week, chain_units, missed_pull
    ),

    alive_{{ round }} as (
        select category_key, week, sum(share) as alive_share
        from (select category_key, share, unnest(range(first_week, final_week + 1)) as week from shares_{{ round }})
        group by all
    ),

    moved_{{ round }} as (
        select shelf_key, week, sum(step * share) as moved, sum(step * share * elapsed) as not_yet
        from changes
        inner join shares_{{ round }} using (category_key, product_number)
        group by all
    ),

    pull_{{ round }} as (
        select
            shelf_key,
            category_key,
            week,
            coalesce(alive_share, 0) - {{ assortment_running('coalesce(moved, 0)') }} + coalesce(not_yet, 0)
                as coverage,
            coalesce({{ assortment_ratio('units', 'coverage') }}, 0) as pull
        from weeks
        left join alive_{{ round }} using (category_key, week)
        left join moved_{{ round }} using (shelf_key, week)
    )
{%- endmacro %}
