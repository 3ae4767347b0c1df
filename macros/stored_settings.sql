{#- A setting, as the tables were built with it. Part of a run must not describe them, or add to them, by another. -#}
{% macro assortment_setting(name) %}
    {% set stored = assortment_stored_settings() %}
    {{ return(stored[name] if name in stored else assortment_var(name)) }}
{% endmacro %}


{#- What stg_assortment__settings holds, where this invocation does not build it. Otherwise nothing. -#}
{% macro assortment_stored_settings() %}
    {% if not execute or model.resource_type == 'unit_test' or assortment_is_selected('stg_assortment__settings') %}
        {{ return({}) }}
    {% endif %}
    {% set own = assortment_own_relation('stg_assortment__settings') %}
    {% set deferred = assortment_node('stg_assortment__settings').defer_relation if invocation_args_dict.defer else none %}
    {% set is_deferred = deferred and (invocation_args_dict.favor_state or not own) %}
    {% set table = adapter.get_relation(deferred.database, deferred.schema, deferred.alias) if is_deferred else own %}
    {{ return(fromjson(run_query('select settings from ' ~ table)[0][0]) if table else {}) }}
{% endmacro %}


{% macro assortment_warn_of_unused_vars() %}
    {% set specs = assortment_setting_specs() %}
    {% for name, stored in assortment_stored_settings().items() %}
        {# These two say where results go, and take effect in any run. #}
        {% if name in specs and name not in ('keep_history', 'parquet_dir') and stored != assortment_var(name) %}
            {% do adapter.warn_once(
                'The var assortment_' ~ name ~ ' is ' ~ tojson(assortment_var(name)) ~ ', but the tables were built with '
                ~ tojson(stored) ~ ', which stays in force. To change it, run the whole package: dbt run -s assortment'
            ) %}
        {% endif %}
    {% endfor %}
{% endmacro %}


{#- A pre-hook for the first models that can refuse a var, so that `dbt retry` reads the corrected one. -#}
{% macro assortment_refresh_settings() %}
    {% if execute and not assortment_is_selected('stg_assortment__settings') %}
        {% set table = assortment_own_relation('stg_assortment__settings') %}
        {% if table %}update {{ table }} set settings = {{ assortment_settings_json() }}{% endif %}
    {% endif %}
{% endmacro %}


{#- All that the Python models need to know of this invocation, as a SQL literal. -#}
{% macro assortment_settings_json() %}
    {% set settings = {} %}
    {% for name in assortment_setting_specs() %}
        {% do settings.update({name: assortment_var(name)}) %}
    {% endfor %}
    {% if execute %}
        {% do settings.update({
            'full_refresh': flags.FULL_REFRESH is true,
            'is_demo': assortment_is_demo(),
            'package_folder': adapter.config.dependencies['assortment'].project_root,
            'unknown_vars': assortment_unknown_vars(),
            'known_vars': assortment_known_vars(),
        }) %}
    {% endif %}
    {{ return(assortment_literal(tojson(settings))) }}
{% endmacro %}


{% macro assortment_known_vars() %}
    {% set names = [] %}
    {% for name in assortment_setting_specs() | list + assortment_input_vars() %}
        {% do names.append('assortment_' ~ name) %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}


{#- The names of the vars that the package does not read. One under `assortment:` is given as assortment.<name>. -#}
{% macro assortment_unknown_vars() %}
    {% set known, names = assortment_known_vars(), [] %}
    {% for given, is_scope_read in [(adapter.config.vars.to_dict(), true), (adapter.config.cli_vars, false)] %}
        {% for name, value in given.items() if name not in known %}
            {% if name == 'assortment' and value is mapping %}
                {% for inner in value if not (is_scope_read and inner in known) %}
                    {% do names.append('assortment.' ~ inner) %}
                {% endfor %}
            {% elif name == project_name and value is mapping %}
                {% for inner in value if inner in known %}{% do names.append(name ~ '.' ~ inner) %}{% endfor %}
            {% else %}
                {% do names.append(name | string) %}
            {% endif %}
        {% endfor %}
    {% endfor %}
    {{ return(names) }}
{% endmacro %}
