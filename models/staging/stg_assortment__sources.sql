{#- Rendering a var that holds a ref() or a source() is what puts it in the lineage. -#}
{%- set demo_tables = ['sales', 'products', 'stores', 'shelves', 'listings', 'traffic', 'rules', 'what_if'] -%}
{%- set others = ['stock', 'substitutions', 'input_dir', 'columns', 'date_format', 'decimal_separator', 'encoding'] -%}
{%- set is_demo = assortment_is_demo() -%}
{%- set sources = {} -%}
{%- for name in demo_tables + others -%}
    {%- set value = var('assortment_' ~ name, none) -%}
    {%- if not value and is_demo and name in demo_tables -%}
        {%- set value = ref('assortment', 'demo_assortment__' ~ name) | string -%}
    {%- endif -%}
    {#- YAML reads a folder named 2025 or 2025-01-31 as a number or a date. -#}
    {%- do sources.update({name: value if value is none or value is iterable else value | string}) -%}
{%- endfor -%}

select {{ assortment_literal(tojson(sources)) }} as sources
