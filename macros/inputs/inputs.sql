{#- True in the standalone project when no sales are given. -#}
{% macro assortment_is_demo() %}
    {% if project_name != 'assortment' %}{{ return(false) }}{% endif %}
    {{ return(not var('assortment_sales', none) and not var('assortment_input_dir', none)) }}
{% endmacro %}


{#- Gives the reader the input vars. As its pre-hook, this runs again on `dbt retry`, which a parent model would not. -#}
{% macro assortment_hand_over_inputs() %}
    {% set demo_tables = ['sales', 'products', 'stores', 'shelves', 'listings', 'traffic', 'rules', 'what_if'] %}
    {% set inputs = {'project_dir': invocation_args_dict.get('project_dir'), 'is_dry_run': flags.EMPTY is true} %}
    {% for name in assortment_input_vars() %}
        {#- Rendering a var that holds a ref() or a source() is what puts it in the lineage. -#}
        {% set value = var('assortment_' ~ name, none) %}
        {% if not value and name in demo_tables and assortment_is_demo() %}
            {% set value = ref('assortment', 'demo_assortment__' ~ name) | string %}
        {% endif %}
        {% do inputs.update({name: assortment_as_text(value)}) %}
    {% endfor %}
    set variable assortment_inputs = {{ assortment_literal(tojson(inputs)) }}
{% endmacro %}


{#- YAML reads a folder or a column named 2025 or 2025-01-31 as a number or a date. -#}
{% macro assortment_as_text(value) %}
    {% if value is mapping %}
        {% set items = {} %}
        {% for key, item in value.items() %}{% do items.update({key | string: assortment_as_text(item)}) %}{% endfor %}
        {{ return(items) }}
    {% elif value is iterable and value is not string %}
        {% set items = [] %}
        {% for item in value %}{% do items.append(assortment_as_text(item)) %}{% endfor %}
        {{ return(items) }}
    {% endif %}
    {{ return(none if value is none else value | string) }}
{% endmacro %}


{#- Whether the sales have a column of money. -#}
{% macro assortment_has_money() -%}
    not exists (select 1 from {{ ref('assortment', 'stg_assortment__inputs') }} where issue = 'no revenue or unit_price')
{%- endmacro %}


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


{% macro assortment_input_limits() %}
    {{ return({
        'largest_amount': '1e15',
        'largest_count': '1e9',
        'most_category_products': 200000,
        'history_days': 364,
        'earlier_days': 1461,
    }) }}
{% endmacro %}
