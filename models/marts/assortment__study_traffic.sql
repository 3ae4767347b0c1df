{% if var('assortment_study_shelves', none) %}
    with trials as (
        select
            store_id,
            category,
            unnest(traffic, recursive := true) as trial
        from {{ ref('assortment', 'int_assortment__studies') }}
    )

    select
        store_id,
        category,
        model,
        percentile,
        visits,
        profit,
        lost_sales,
        profit_with_random_demand,
        lost_sales_with_random_demand,
        message
    from trials
{% else %}
    {{ assortment_switched_off('study_shelves') }}
{% endif %}
{{ assortment_keep_other_categories() }}
