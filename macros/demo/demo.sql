{#- A file of seeds/, read in place: a ref() to a seed would make `dbt run` fail until `dbt seed` had run. -#}
{% macro assortment_demo_seed(name, text_columns=[]) -%}
    {%- set path = invocation_args_dict.get('project_dir', '.') ~ '/seeds/dairy_' ~ name ~ '.csv' -%}
    read_csv({{ assortment_literal(path) }}, header = true, hive_partitioning = false
    {%- if text_columns %}, types = {{ tojson(dict.fromkeys(text_columns, 'varchar')) | replace('"', "'") }}{% endif -%}
    )
{%- endmacro %}


{#- A uniform draw from [0, 1), fixed by its purpose and keys. Unlike random() and hash(), MD5 gives the same
    number on every machine, DuckDB version and thread count. -#}
{% macro assortment_demo_draw(purpose, keys) -%}
    ((md5_number_lower(concat_ws('/', '{{ purpose }}', {{ keys }})) >> 32) / 4294967296)
{%- endmacro %}


{#- The same for a whole-number key, by MurmurHash3's finaliser. MD5 is too slow for millions of shoppers. -#}
{% macro assortment_demo_quick_draw(key) -%}
    {%- set x = '(cast(' ~ key ~ ' as ubigint) & 4294967295)' -%}
    {%- set x = '(xor(' ~ x ~ ', ' ~ x ~ ' >> 16) * 2246822507 & 4294967295)' -%}
    {%- set x = '(xor(' ~ x ~ ', ' ~ x ~ ' >> 13) * 3266489909 & 4294967295)' -%}
    (xor({{ x }}, {{ x }} >> 16) / 4294967296)
{%- endmacro %}


{#- The first day of a week of the simulation, counted from 0. -#}
{% macro assortment_demo_monday(week) -%}
    (date '2025-01-06' + 7 * cast({{ week }} as integer))
{%- endmacro %}


{% macro assortment_demo_weeks() %}{{ return(26) }}{% endmacro %}
