{#- A file of seeds/, read in place: a ref() to a seed would make `dbt run` fail until `dbt seed` had run. -#}
{% macro assortment_demo_file(name, text_columns) -%}
    {%- set path = invocation_args_dict.get('project_dir', '.') ~ '/seeds/' ~ name ~ '.csv' -%}
    read_csv({{ assortment_literal(path) }}, header = true, hive_partitioning = false
    {%- if text_columns %}, types = {{ tojson(dict.fromkeys(text_columns, 'varchar')) | replace('"', "'") }}{% endif -%}
    )
{%- endmacro %}


{#- What the chain knows, and gives to the package. -#}
{% macro assortment_demo_seed(name, text_columns=[]) -%}
    {{ assortment_demo_file('dairy_' ~ name, text_columns) }}
{%- endmacro %}


{#- What only the simulation knows. -#}
{% macro assortment_demo_truth(name, text_columns=[]) -%}
    {{ assortment_demo_file('simulation_truth/true_' ~ name, text_columns) }}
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


{#- One of a shopper's draws at a shelf. Her `seed` starts a run of whole numbers that is hers alone. -#}
{% macro assortment_demo_shopper_draw(purpose) -%}
    {%- set purposes = ['habit', 'first scope', 'first choice', 'tries again', 'second scope', 'second choice', 'units'] -%}
    {{ assortment_demo_quick_draw(purposes | length ~ ' * seed + ' ~ purposes.index(purpose)) }}
{%- endmacro %}


{#- Where a shopper looks for something like a given product, by her category's loyalties. -#}
{% macro assortment_demo_scope(purpose) -%}
    case
        when {{ assortment_demo_shopper_draw(purpose) }} < segment_loyalty then 'segment'
        when {{ assortment_demo_shopper_draw(purpose) }} < segment_loyalty + brand_loyalty then 'brand'
        else 'category'
    end
{%- endmacro %}


{#- The first day of a week of the simulation, counted from 0. The history ends with May, so plans are for summer. -#}
{% macro assortment_demo_monday(week) -%}
    (date '2025-04-07' + 7 * cast({{ week }} as integer))
{%- endmacro %}


{% macro assortment_demo_weeks() %}{{ return(60) }}{% endmacro %}
