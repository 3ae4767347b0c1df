{#- What this invocation does with the package's models. These answer only while dbt executes, and add no lineage. -#}

{% macro assortment_node(name) %}
    {{ return(graph.nodes.get('model.assortment.' ~ name, {})) }}
{% endmacro %}


{% macro assortment_is_selected(name) %}
    {{ return('model.assortment.' ~ name in selected_resources) }}
{% endmacro %}


{#- The model's table in this target, if it exists. Under --defer, a ref() can be production's: never write to one. -#}
{% macro assortment_own_relation(name) %}
    {% set node = assortment_node(name) %}
    {{ return(adapter.get_relation(node.database, node.schema, node.alias) if node else none) }}
{% endmacro %}


{#- dbt runs a test when any of its parents is built. In a partial build the others are older, or missing. -#}
{% macro assortment_can_compare(names) %}
    {% set built, missing = [], [] %}
    {% for name in names %}
        {% set relation = ref('assortment', name) %}
        {% if execute and assortment_is_selected(name) %}
            {% do built.append(name) %}
        {% elif execute and not load_relation(relation) %}
            {% do missing.append(name) %}
        {% endif %}
    {% endfor %}
    {% set left_out = names | reject('in', built) | list if built else missing %}
    {% if left_out and flags.WHICH in ('build', 'test') %}
        {% do log(model.name ~ ' checks nothing, since ' ~ left_out[0] ~ ' is not built.', info=true) %}
    {% endif %}
    {{ return(not left_out or flags.WHICH not in ('build', 'test')) }}
{% endmacro %}
