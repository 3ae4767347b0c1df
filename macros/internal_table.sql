{#- A table built in one statement. dbt's own way (build aside, rename twice, drop) takes longer than most of the
    package's queries do. It is as safe, since DuckDB undoes a failed transaction whole. -#}
{% materialization assortment_table, adapter='duckdb' %}
    {% set existing, table = load_cached_relation(this), this.incorporate(type='table') %}
    {{ run_hooks(pre_hooks, inside_transaction=false) }}
    {{ run_hooks(pre_hooks, inside_transaction=true) }}
    {% call statement('main') %}
        {% if existing and existing.is_view %}drop view {{ this }};{% endif %}
        {{ config.get('sql_header') or '' }}
        create or replace table {{ table }} as (
            {{ compiled_code }}
        )
    {% endcall %}
    {{ run_hooks(post_hooks, inside_transaction=true) }}
    {% do persist_docs(table, model) %}
    {% do adapter.commit() %}
    {{ run_hooks(post_hooks, inside_transaction=false) }}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}
