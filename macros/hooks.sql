{#- Stops the run with the query's first message, if it has one. Unlike a Python model's error, it has no traceback. -#}
{% macro assortment_refuse(query) %}
    {% for row in (run_query(query) if execute else []) %}
        {{ exceptions.raise_compiler_error(row[0]) }}
    {% endfor %}
{% endmacro %}


{#- Notes, in the transaction that replaces a mart, which run it came from. -#}
{% macro assortment_log_build() %}
    {% set settings = ref('assortment', 'stg_assortment__settings') %}
    insert into {{ assortment_build_log() }}
    select {{ assortment_literal(model.name) }}, run_id, now() from {{ settings }}
{% endmacro %}


{% macro assortment_create_build_log() %}
    create table if not exists {{ assortment_build_log() }} (mart varchar, run_id varchar, built_at timestamptz)
{% endmacro %}


{% macro assortment_build_log() %}
    {% set settings = this if model.name == 'stg_assortment__settings' else ref('assortment', 'stg_assortment__settings') %}
    {{ return(settings.replace_path(identifier='int_assortment__build_log')) }}
{% endmacro %}


{#- DuckDB writes beside an existing file and then renames, so a reader sees the old copy or the new one, whole. -#}
{% macro assortment_copy_to_parquet() %}
    {% set folder = assortment_setting('parquet_dir') if execute else none %}
    {% if folder and config.get('materialized') != 'view' %}
        {# A partitioned write of no rows is SQL's way to make a folder. #}
        copy (select 1 as a, 2 as b where false) to {{ assortment_literal(folder) }}
            (format parquet, partition_by (a), overwrite_or_ignore);
        copy {{ this }} to {{ assortment_literal(folder ~ '/' ~ this.identifier ~ '.parquet') }}
            (format parquet, use_tmp_file true)
    {% endif %}
{% endmacro %}
