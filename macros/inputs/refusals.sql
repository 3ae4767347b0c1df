{#- A post-hook for a model of findings. One of severity `refusal` stops the run, and the model is not replaced. -#}
{% macro assortment_stop_on_refusal() %}
    {% if not flags.EMPTY %}
        {% do assortment_refuse('select treatment from ' ~ this ~ " where severity = 'refusal' order by all") %}
    {% endif %}
{% endmacro %}


{#- The checks that need the cleaned sales. -#}
{% macro assortment_check_sales() %}
    {% set catalogue = ref('assortment', 'stg_assortment__catalogue') %}
    {% set sold_products = ref('assortment', 'stg_assortment__sold_products') %}
    {% set products = ref('assortment', 'stg_assortment__products') %}
    {% set purchases = ref('assortment', 'stg_assortment__purchases') %}

    {% set nothing_usable %}
        select format(
            'sales has no line to plan on: most are {}. Check the columns product_id, quantity and revenue. '
            || 'To plan on units alone, write revenue: null in the var assortment_columns.',
            coalesce(set_aside, 'returns') || coalesce(', such as product_id ' || min(product_id), '')
        )
        from {{ purchases }}
        group by set_aside
        order by count(*) desc, set_aside
    {% endset %}

    {% set foreign_catalogue %}
        select format(
            'No product_id in sales is in products: sales has "{}", and products has "{}". Export both with the same '
            || 'ids, as text so that leading zeros stay, or name the right columns in the var assortment_columns.',
            min(product_id), (select min(product_id) from {{ catalogue }})
        )
        from {{ sold_products }}
        having bool_and(not is_catalogued and given_category is null) and exists (from {{ catalogue }})
    {% endset %}

    {% set unknown_categories %}
        with found as (select distinct category from {{ products }} where has_sales)
        select format(
            'The var assortment_categories names "{}", which has no sales. The categories found: "{}".',
            chosen, (select string_agg(category, '", "' order by category) from found)
        )
        from unnest({{ assortment_literal(tojson(assortment_setting('categories') or [])) }}::json::varchar[]) as given (chosen)
        where chosen not in (select category from found)
    {% endset %}

    {% set most_products = assortment_input_limits().most_category_products %}
    {% set huge_categories %}
        select format(
            'products, column category: "{}" has {:,} products, over the limit of {:,}. Split it into categories '
            || 'whose products stand in for one another.', category, count(*), {{ most_products }}
        )
        from {{ products }}
        where {{ assortment_is_chosen() }}
        group by category
        having count(*) > {{ most_products }}
    {% endset %}

    {% if flags.EMPTY %}{{ return('') }}{% endif %}
    {% if execute and not run_query('select 1 from ' ~ products ~ ' where has_sales limit 1') | length %}
        {% do assortment_refuse(nothing_usable) %}
    {% endif %}
    {% for query in [foreign_catalogue, unknown_categories, huge_categories] %}
        {% do assortment_refuse(query) %}
    {% endfor %}
{% endmacro %}
