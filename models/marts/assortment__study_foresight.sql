{% if var('assortment_study_shelves', none) %}
    with trials as (
        select
            store_id,
            category,
            unnest(foresight, recursive := true) as trial
        from {{ ref('assortment', 'int_assortment__studies') }}
    )

    select
        store_id,
        category,
        scenarios,
        expected_profit,
        foresight_profit,
        foresight_bound,
        if(foresight_profit > 0, expected_profit / foresight_profit, null) as share_of_foresight,
        if(foresight_bound > 0, expected_profit / foresight_bound, null) as share_of_bound,
        message
    from trials
{% else %}
    {{ assortment_switched_off('study_shelves') }}
{% endif %}
{{ assortment_keep_other_categories() }}
