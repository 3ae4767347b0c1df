{#- Stops the run with the query's first message, if it has one. Unlike a Python model's error, it has no traceback. -#}
{% macro assortment_refuse(query) %}
    {% for row in (run_query(query) if execute else []) %}
        {{ exceptions.raise_compiler_error(row[0]) }}
    {% endfor %}
{% endmacro %}


{#- The user's project can override a model's config, but can only add to its hooks. So a hook guards the rows that a
    mart takes over from its last build: the history, and the other categories in a run for chosen ones. -#}
{% macro assortment_check_materialization() %}
    {% if not execute %}{{ return('') }}{% endif %}
    {% set kind = config.get('materialized') %}
    {% if model.name == 'assortment__recommendation_history' %}
        {% set appends = config.get('incremental_strategy') in ('append', 'delete+insert') and not config.get('unique_key') %}
        {% set is_safe = kind == 'table' or (kind == 'incremental' and appends) %}
    {% else %}
        {% set reads_itself = this | string in model.compiled_code %}
        {% set is_safe = kind == 'table' or (kind != 'incremental' and not reads_itself) %}
    {% endif %}
    {% if not is_safe %}
        {{ exceptions.raise_compiler_error(
            model.name ~ ' would lose or repeat rows as your project configures it (materialized: ' ~ kind ~ '). In '
            ~ "dbt_project.yml, move that config under your own project's name, or set `assortment: {+materialized: table}` "
            ~ 'under `models:`.'
        ) }}
    {% endif %}
    {% do assortment_warn_of_unused_vars() %}
{% endmacro %}


{#- Notes, in the transaction that replaces a mart, which run it came from. -#}
{% macro assortment_log_build() %}
    {% set settings = ref('assortment', 'stg_assortment__settings') %}
    {% if execute and assortment_build_log() %}
        insert into {{ assortment_build_log() }}
        select {{ assortment_literal(model.name) }}, run_id, now() from {{ settings }}
    {% endif %}
{% endmacro %}


{% macro assortment_create_build_log() %}
    create table if not exists {{ this.replace_path(identifier='int_assortment__build_log') }}
    (mart varchar, run_id varchar, built_at timestamptz)
{% endmacro %}


{#- Beside this target's own settings. A target that defers to production for those has no log. -#}
{% macro assortment_build_log() %}
    {% set settings = assortment_own_relation('stg_assortment__settings') %}
    {{ return(settings.replace_path(identifier='int_assortment__build_log') if settings else none) }}
{% endmacro %}


{#- DuckDB writes beside an existing file and then renames, so a reader sees the old copy or the new one, whole. -#}
{% macro assortment_copy_to_parquet() %}
    {% set folder = assortment_var('parquet_dir') if execute and not flags.EMPTY else none %}
    {% if folder and config.get('materialized') != 'view' %}
        {# A partitioned write of no rows is SQL's way to make a folder. #}
        copy (select 1 as a, 2 as b where false) to {{ assortment_literal(folder) }}
            (format parquet, partition_by (a), overwrite_or_ignore);
        copy {{ this }} to {{ assortment_literal(folder ~ '/' ~ this.identifier ~ '.parquet') }}
            (format parquet, use_tmp_file true)
    {% endif %}
{% endmacro %}
