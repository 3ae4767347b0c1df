{#- Stops the run with the first message that the query returns. As a post-hook, it also leaves the old table in place. -#}
{% macro assortment_refuse_input(query) %}
    {% for row in run_query(query) if execute %}
        {{ exceptions.raise_compiler_error(row[0]) }}
    {% endfor %}
{% endmacro %}


{% macro assortment_check_reading() %}
    {% do assortment_refuse_input('select cells[1] from ' ~ this ~ " where entry = 'refusal'") %}
{% endmacro %}


{#- The checks that need the cleaned sales. -#}
{% macro assortment_check_sales() %}
    {% set sold = ref('assortment', 'stg_assortment__sold_products') %}
    {% set products = ref('assortment', 'stg_assortment__products') %}
    {% set purchases = ref('assortment', 'stg_assortment__purchases') %}
    {% set catalogue = ref('assortment', 'stg_assortment__catalogue') %}
    {% set chosen = [] %}
    {% for category in assortment_setting('categories') or [] %}{% do chosen.append(assortment_literal(category)) %}{% endfor %}

    {% set messages %}
        select format(
            'No product_id in sales is in products: sales has "{}", and products has "{}". Export both with the same '
            || 'ids, as text so that leading zeros stay, or name the right columns in the var assortment_columns.',
            min(product_id), (select min(product_id) from {{ catalogue }})
        )
        from {{ sold }}
        having not bool_or(is_catalogued) and exists (from {{ catalogue }})

        union all
        select format(
            'The var assortment_categories names {}, which has no sales. The categories found: {}.',
            string_agg('"' || name || '"', ', ' order by name),
            (select string_agg(distinct '"' || category || '"', ', ' order by '"' || category || '"') from {{ products }} where has_sales)
        )
        from unnest([{{ chosen | join(', ') }}]::varchar[]) as chosen (name)
        where name not in (select category from {{ products }} where has_sales)
        having count(*) > 0 and exists (from {{ products }} where has_sales)

        union all
        select format(
            'products, column category: "{}" has {:,} products, over the limit of {:,}. Split it into categories '
            || 'whose products stand in for one another.', category, count(*), any_value(max_category_products)
        )
        from {{ products }}, ({{ assortment_input('facts') }})
        where {{ assortment_is_chosen() }}
        group by category
        having count(*) > any_value(max_category_products)
    {% endset %}
    {% do assortment_refuse_input(messages) %}

    {% if execute and not run_query('select 1 from ' ~ products ~ ' where has_sales limit 1') | length %}
        {% do assortment_refuse_input(
            "select 'sales has no line to plan on: most are ' || coalesce(set_aside, 'returns') || coalesce(', such as "
            ~ "product_id ' || min(product_id), '') || '. Check the columns product_id, quantity and revenue.' from "
            ~ purchases ~ ' group by set_aside order by count(*) desc, set_aside'
        ) %}
    {% endif %}
{% endmacro %}
