{#- Every input table's columns, with their types. -#}
{% macro assortment_input_columns() %}
    {{ return({
        'sales': {
            'store_id': 'varchar', 'sale_date': 'date', 'basket_id': 'varchar', 'customer_id': 'varchar',
            'product_id': 'varchar', 'quantity': 'double', 'revenue': 'double', 'cost': 'double',
            'on_promotion': 'boolean', 'category': 'varchar', 'product_name': 'varchar',
        },
        'products': {
            'product_id': 'varchar', 'category': 'varchar', 'product_name': 'varchar', 'segment': 'varchar',
            'brand': 'varchar', 'price': 'double', 'unit_cost': 'double', 'unit_space': 'double',
            'storage_cost': 'double', 'min_units': 'integer', 'units_per_facing': 'integer', 'case_pack': 'integer',
        },
        'stores': {'store_id': 'varchar', 'cluster': 'varchar'},
        'shelves': {'store_id': 'varchar', 'category': 'varchar', 'capacity': 'double', 'max_products': 'integer'},
        'listings': {'store_id': 'varchar', 'product_id': 'varchar', 'valid_from': 'date', 'valid_to': 'date'},
        'traffic': {'store_id': 'varchar', 'visit_date': 'date', 'visits': 'double'},
        'substitutions': {
            'from_product_id': 'varchar', 'to_product_id': 'varchar', 'rate': 'double', 'stockout_rate': 'double',
        },
        'rules': {
            'rule': 'varchar', 'category': 'varchar', 'store_id': 'varchar', 'product_id': 'varchar',
            'attribute': 'varchar', 'attribute_value': 'varchar', 'value': 'double',
        },
        'what_if': {'range_name': 'varchar', 'store_id': 'varchar', 'product_id': 'varchar', 'units': 'integer'},
    }) }}
{% endmacro %}


{#- True in the standalone project when no sales are given. -#}
{% macro assortment_is_demo() %}
    {{ return(project_name == 'assortment' and not var('assortment_sales', none) and not var('assortment_input_dir', none)) }}
{% endmacro %}


{% macro assortment_input_source(table) %}
    {% set given = var('assortment_' ~ table, none) %}
    {% if not given and assortment_is_demo() and table in assortment_demo_tables() %}
        {{ return(ref('assortment', 'demo_assortment__' ~ table)) }}
    {% endif %}
    {% if not given and execute and var('assortment_input_dir', none) %}
        {% set found = run_query('from glob(' ~ assortment_literal(var('assortment_input_dir') ~ '/' ~ table ~ '.*') ~ ')') %}
        {% set given = found[0][0] if found | length else none %}
    {% endif %}
    {% if not given %}{{ return(none) }}{% endif %}
    {% if given.endswith('.csv') %}{{ return('read_csv(' ~ assortment_literal(given) ~ ', all_varchar = true)') }}{% endif %}
    {{ return(assortment_literal(given) if given.endswith('.parquet') else given) }}
{% endmacro %}


{% macro assortment_demo_tables() %}
    {{ return(['sales', 'products', 'stores', 'shelves', 'rules', 'listings', 'traffic', 'what_if']) }}
{% endmacro %}


{#- A query for an input table, typed and with every column. -#}
{% macro assortment_input(table) -%}
    {%- set columns = assortment_input_columns()[table] -%}
    {%- set source = assortment_input_source(table) -%}
    select
        {% for name, type in columns.items() %}"{{ name }}"::{{ type }} as "{{ name }}"{{ ', ' if not loop.last }}{% endfor %}
        {% if table == 'stores' %}, * exclude (store_id, cluster){% endif %}
    from (
        select {% for name in columns %}null as "{{ name }}"{{ ', ' if not loop.last }}{% endfor %} where false
        {% if source %}union all by name select * from {{ source }}{% endif %}
    )
{%- endmacro %}
