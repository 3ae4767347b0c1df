{% if var('assortment_study_shelves', none) %}
    with trials as (
        select
            store_id,
            category,
            unnest(stability, recursive := true) as trial
        from {{ ref('assortment', 'int_assortment__studies') }}
    )

    select
        store_id,
        category,
        scenarios,
        draw,
        forecast_profit,
        expected_profit,
        if(reference_profit > 0, expected_profit / reference_profit, null) as share_of_reference,
        products,
        products_changed,
        units_changed,
        message
    from trials
{% else %}
    {{ assortment_switched_off('study_shelves') }}
{% endif %}
{{ assortment_keep_other_categories() }}
