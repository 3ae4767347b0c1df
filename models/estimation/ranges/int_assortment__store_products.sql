{% set product_weeks = ref('assortment', 'int_assortment__product_weeks') %}
{% set listing_spans = ref('assortment', 'int_assortment__listing_spans') %}
{% set shelf_weeks = ref('assortment', 'int_assortment__shelf_weeks') %}
{% set shelves = ref('assortment', 'int_assortment__fit_shelves') %}
{% set parameters = assortment_parameters() %}
{% set rounds = 3 %}

with totals as (
    select
        shelf_key,
        category_key,
        product_number,
        sum(if(exposure > 0, units, 0)) as units,
        greatest(sum(net_units), 0) as net_units,
        sum(weeks.purchases) as purchases,
        sum(square_units) as square_units,
        sum(exposure) as exposure,
        sum(listed_share * visits) as listed_visits,
        sum(listed_share * category_baskets) as listed_category_baskets,
        count(*) as weeks_in_range,
        min(week) as first_week_in_range,
        max(week) as last_week_in_range
    from {{ product_weeks }} as weeks
    inner join {{ shelf_weeks }} using (shelf_key, category_key, week)
    group by all
),

listings as (
    select
        shelf_key,
        product_number,
        bool_or(ends_at >= shelves.last_week + 1) as is_listed_now
    from {{ listing_spans }} as spans
    inner join {{ shelves }} as shelves using (store_number, category_number)
    where spans.first_week <= shelves.last_week
    group by all
),

-- A first, rough fit: units = exposure x the shelf's size x the product's share, each solved given the other in turn.
sizes_0 as (
    select
        shelf_key,
        sum(units) / nullif(max(exposure), 0) as shelf_size
    from totals
    group by all
),

{% for round in range(1, rounds + 1) %}
    shares_{{ round }} as (
        select
            category_key,
            product_number,
            sum(units) / nullif(sum(exposure * shelf_size), 0) as product_share
        from totals
        inner join sizes_{{ round - 1 }} using (shelf_key)
        group by all
    ),

    sizes_{{ round }} as (
        select
            shelf_key,
            sum(units) / nullif(sum(exposure * product_share), 0) as shelf_size
        from totals
        inner join shares_{{ round }} using (category_key, product_number)
        group by all
    ){{ '' if loop.last else ',' }}
{% endfor %}

select
    totals.*,
    is_listed_now is not null as has_listing,
    coalesce(is_listed_now, (last_week - last_week_in_range) * week_days < {{ parameters.end_gap_days }})
        as is_in_range,
    coalesce(units / nullif(exposure, 0), 0) as own_rate,
    coalesce(shelf_size, 0) as shelf_size,
    coalesce(product_share, 0) as product_share
from totals
inner join {{ shelves }} using (shelf_key, category_key)
left join listings using (shelf_key, product_number)
inner join sizes_{{ rounds }} using (shelf_key)
inner join shares_{{ rounds }} using (category_key, product_number)
