{% set listed_products = ref('assortment', 'int_assortment__listed_products') %}
{% set product_lives = ref('assortment', 'int_assortment__product_lives') %}
{% set range_changes = ref('assortment', 'int_assortment__range_changes') %}
{% set shelf_pull = ref('assortment', 'int_assortment__shelf_pull') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set sold_products = ref('assortment', 'int_assortment__sold_products') %}
{% set unsold_products = ref('assortment', 'int_assortment__unsold_products') %}

{% set measures = ['visits', 'category_baskets', 'pull', 'recent_pull', 'weeks'] %}

with weekly as (
    select
        shelf_key,
        week,
        visits,
        category_baskets,
        coalesce(shelf_pull.pull, 0) as pull,
        if(week >= recent_week, coalesce(shelf_pull.pull, 0), 0) as recent_pull,
        (units > 0)::integer as weeks
    from {{ shelf_weeks }}
    inner join {{ shelves }} using (shelf_key)
    left join {{ shelf_pull }} as shelf_pull using (shelf_key, week)
),

from_each_week as (
    select
        {% for measure in measures %}
            {{ assortment_running(measure, later=true) }} as {{ measure }}_on,
        {% endfor %}
        *
    from weekly
),

members as (
    select
        shelf_key,
        category_key,
        product_number,
        sold.* exclude (shelf_key, category_key, product_number),
        is_listed_now
    from {{ sold_products }} as sold
    full join {{ listed_products }} using (shelf_key, category_key, product_number)
    union all by name
    select
        shelf_key,
        category_key,
        product_number
    from {{ unsold_products }}
),

missed as (
    select
        shelf_key,
        product_number,
        sum(step) as missing_now,
        bool_or(step = -1) as has_returned,
        min(week + elapsed) as first_missed_at,
        {% for measure in measures %}
            {{ assortment_after_changes(measure) }} as missed_{{ measure }},
        {% endfor %}
        bool_or(week + elapsed > 0) as has_changed
    from {{ range_changes }}
    inner join from_each_week using (shelf_key, week)
    group by shelf_key, product_number
),

-- A shelf with next to no sales is not fitted, and its products count as listed throughout.
lives as (
    select
        members.*,
        if(is_fitted, first_week, 0) as born_week,
        if(is_fitted, final_week, last_week) + 1 as gone_week,
        is_fitted and is_discontinued as is_gone
    from members
    inner join {{ shelves }} using (shelf_key, category_key)
    left join {{ product_lives }} using (category_key, product_number)
)

select
    lives.shelf_key,
    category_key,
    product_number,
    {% for column in ['units', 'recent_units', 'net_units', 'purchases'] %}
        coalesce({{ column }}, 0) as {{ column }},
    {% endfor %}
    {% for measure in measures %}
        greatest(born.{{ measure }}_on - coalesce(gone.{{ measure }}_on, 0) - coalesce(missed_{{ measure }}, 0), 0)
            as listed_{{ measure }},
    {% endfor %}
    weeks_sold is not null or is_listed_now is not null as was_carried,
    coalesce(is_listed_now, was_carried and not is_gone and coalesce(missing_now, 0) < 0.5) as is_carried,
    coalesce(has_returned and first_missed_at = born_week, false) and not is_gone as was_introduced,
    not is_carried and (was_carried or coalesce(missing_now, 0) >= {{ assortment_thresholds().add_missing_chance }})
        as is_missing,
    born_week = 0 and not is_gone and has_changed is not true as is_constant
from lives
left join missed using (shelf_key, product_number)
inner join from_each_week as born on lives.shelf_key = born.shelf_key and born_week = born.week
left join from_each_week as gone on lives.shelf_key = gone.shelf_key and gone_week = gone.week
