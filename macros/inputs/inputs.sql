{#- True in the standalone project when no sales are given. -#}
{% macro assortment_is_demo() %}
    {% if project_name != 'assortment' %}{{ return(false) }}{% endif %}
    {{ return(not var('assortment_sales', none) and not var('assortment_input_dir', none)) }}
{% endmacro %}


{#- The typed query that stg_assortment__inputs wrote for a table, or for its `facts`, `findings` or `store_features`. -#}
{% macro assortment_input(name) %}
    {% set inputs = ref('assortment', 'stg_assortment__inputs') %}
    {% if not execute or not load_relation(inputs) %}
        {# Nothing has been read yet, as when an empty database is compiled. #}
        {{ return('select * from ' ~ inputs) }}
    {% endif %}
    {% set query = run_query('select cells[1] from ' ~ inputs ~ " where entry = 'query for " ~ name ~ "'")[0][0] %}
    {{ return('with assortment_held as not materialized (select * from ' ~ inputs ~ ') select * from (' ~ query ~ ')') }}
{% endmacro %}


{#- The columns of one row of stg_assortment__issues, for a query over the rows that it counts. -#}
{% macro assortment_input_issue(table, issue, severity, example, treatment, row_count='count(*)') -%}
    {{ assortment_literal(table) }} as table_name, {{ assortment_literal(issue) }} as issue,
    '{{ severity }}' as severity, {{ row_count }} as row_count, min({{ example }}) as example,
    {{ assortment_literal(treatment) }} as treatment
{%- endmacro %}


{#- A quantity far above the product's usual one, or well above it with no revenue to match: a barcode keyed as a count. -#}
{% macro assortment_is_outlier(line, product) -%}
    (
        abs({{ line }}.quantity) > {{ product }}.most_units
        or abs({{ line }}.quantity) > greatest({{ product }}.ordinary_units, abs({{ line }}.revenue) / {{ product }}.least_price)
    )
{%- endmacro %}
