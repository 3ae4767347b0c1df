{#- What the reader found for a table, under the package's column names and not yet typed; or `readings`. -#}
{% macro assortment_raw(name) %}
    {% set inputs = ref('assortment', 'stg_assortment__inputs') %}
    {{ return(inputs.replace_path(identifier=inputs.identifier ~ '_' ~ name) if execute else inputs) }}
{% endmacro %}


{#-
    A table's columns, typed. A cell is cast, unless the reader gives a reading for it, as for "1.299,00 €" or
    "14 Mar 2025". Clean columns have no readings, so their joins cost nothing.
-#}
{% macro assortment_typed(table, text=[], numbers=[], dates=[], yes_or_no=[], as_given=[]) -%}
    select
    {%- for type, columns in [('varchar', text), ('double', numbers), ('date', dates), ('boolean', yes_or_no)] %}
        {%- for column in columns %}
            {%- set cast = 'try_cast(raw.' ~ column ~ ' as ' ~ type ~ ')' %}
            {#- Data frames write NaN for an empty cell. #}
            {%- set cast = 'if(isnan(' ~ cast ~ '), null, ' ~ cast ~ ')' if type == 'double' else cast %}
        if(read_{{ column }}.cell is null, {{ cast }}, read_{{ column }}.meaning::{{ type }}) as {{ column }},
        {%- endfor %}
    {%- endfor %}
    {%- for column in as_given %}
        raw.{{ column }},
    {%- endfor %}
        raw.set_aside as excluded_as,
        raw.set_aside_by as excluded_by
    from (select * from {{ assortment_raw(table) }}) as raw
    {%- for column in text + numbers + dates + yes_or_no %}
    left join ({{ assortment_readings(table) }} and column_name = '{{ column }}') as read_{{ column }}
        on raw.{{ column }}::varchar = read_{{ column }}.cell
    {%- endfor %}
{%- endmacro %}


{% macro assortment_readings(table) -%}
    select * from {{ assortment_raw('readings') }} where table_name = '{{ table }}'
{%- endmacro %}


{#- One row for each row of `relation` and column of the user's own: its `key`, `name`, `cell` and `is_number`. -#}
{% macro assortment_own_cells(table, relation, key) -%}
    select own.{{ key }}, own.name, if(readings.cell is null, own.cell, readings.meaning) as cell, own.is_number
    from (select {{ key }}, unnest(own_columns, recursive := true) from {{ relation }}) as own
    left join ({{ assortment_readings(table) }}) as readings
        on 'own ' || own.name = readings.column_name and own.cell = readings.cell
{%- endmacro %}


{#- Why a typed row is not used, if the reader excluded it, it says nothing, or it lacks a column that it `needs`. -#}
{% macro assortment_set_aside(columns, needs=[]) -%}
    case
        when excluded_as is not null then excluded_as
        when {{ columns | join(' is null and ') }} is null then 'blank rows'
        {%- if needs %}
        when {{ needs | join(' is null or ') }} is null then 'rows with no {{ needs | join(" or ") }}'
        {%- endif %}
    end
{%- endmacro %}


{#- A cell that stops the run. stg_assortment__table_checks words the refusal. -#}
{% macro assortment_fault(column, must_be) -%}
    struct_pack(rule := {{ assortment_literal(column ~ ' must be ' ~ must_be) }}, cell := {{ column }}::varchar)
{%- endmacro %}


{#- Branches of a `case` that gives a row's fault. -#}
{% macro assortment_must_be_filled(columns, where='true') -%}
    {%- for column in columns %}
        when {{ where }} and {{ column }} is null then {{ assortment_fault(column, 'filled in') }}
    {%- endfor %}
{%- endmacro %}


{% macro assortment_must_be_amounts(columns) -%}
    {%- for column in columns %}
        when {{ column }} not between 0 and {{ assortment_input_limits().largest_amount }}
            then {{ assortment_fault(column, 'a number of 0 or more') }}
    {%- endfor %}
{%- endmacro %}


{% macro assortment_must_be_positive(columns) -%}
    {%- for column in columns %}
        when {{ column }} <= 0 or {{ column }} > {{ assortment_input_limits().largest_amount }}
            then {{ assortment_fault(column, 'a number above 0, or empty') }}
    {%- endfor %}
{%- endmacro %}


{% macro assortment_must_be_counts(columns, where='true') -%}
    {%- for column in columns %}
        when {{ where }} and (
            {{ column }} not between 0 and {{ assortment_input_limits().largest_count }}
            or {{ column }} != round({{ column }})
        ) then {{ assortment_fault(column, 'a whole number of 0 or more') }}
    {%- endfor %}
{%- endmacro %}


{% macro assortment_must_be_shares(columns, where='true') -%}
    {%- for column in columns %}
        when {{ where }} and {{ column }} not between 0 and 1
            then {{ assortment_fault(column, 'a share from 0 to 1, such as 0.3 or 30%') }}
    {%- endfor %}
{%- endmacro %}


{% macro assortment_must_be_among(column, words) -%}
    when {{ column }} not in ('{{ words | join("', '") }}')
        then {{ assortment_fault(column, words | join(' or ') if words | length == 2 else 'one of ' ~ words | join(', ')) }}
{%- endmacro %}


{#- The typed rows of a table that are used. They are read only after every table has passed its checks. -#}
{% macro assortment_checked(table) -%}
    {%- do ref('assortment', 'stg_assortment__table_checks') -%}
    select * exclude (excluded_as, excluded_by, set_aside, fault) from {{ ref('assortment', 'stg_assortment__typed_' ~ table) }}
    where set_aside is null
{%- endmacro %}
