{#- True for the categories that this run plans. -#}
{% macro assortment_is_chosen(column='category') %}
    {% set chosen = assortment_setting('categories') %}
    {% if not chosen %}{{ return('true') }}{% endif %}
    {% set literals = [] %}
    {% for category in chosen %}{% do literals.append(assortment_literal(category)) %}{% endfor %}
    {{ return(column ~ ' in (' ~ literals | join(', ') ~ ')') }}
{% endmacro %}


{#- Ends a mart's query: a run for chosen categories carries the other categories' rows over from the last run. -#}
{% macro assortment_keep_other_categories() -%}
    {%- if execute and assortment_setting('categories') and load_relation(this) -%}
        union all by name
        select * from {{ this }} where not {{ assortment_is_chosen() }}
    {%- endif -%}
{%- endmacro %}


{#- The query of a mart whose feature is off, and whose Python model is therefore disabled: its columns, and no rows.
    Part of a run that merely leaves the var out keeps the rows. -#}
{% macro assortment_switched_off(setting) -%}
    {#- Like every mart, it waits until the inputs have passed their checks. -#}
    -- depends_on: {{ ref('assortment', 'stg_assortment__history') }}
    select
    {%- for column in model.columns.values() %}
        null::{{ column.data_type }} as {{ column.name }}{{ ',' if not loop.last }}
    {%- endfor %}
    where false
    {%- if execute and assortment_setting(setting) and load_relation(this) %}
        union all by name
        select * from {{ this }} where {{ assortment_is_chosen() }}
    {%- endif %}
{%- endmacro %}
