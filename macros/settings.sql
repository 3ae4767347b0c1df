{#- Every var that is a setting: its default, and what it takes. Input tables are found in macros/inputs/. -#}
{% macro assortment_setting_specs() %}
    {% set substitutions = ['learned', 'proportional', 'random', 'similarity', 'switching'] %}
    {% set guards = ['best_sellers', 'segments', 'opening_price', 'availability'] %}
    {{ return({
        'period_days': {'default': 7, 'kind': 'number', 'min': 0.1, 'max': 366},
        'history_start': {'default': none, 'kind': 'date'},
        'history_end': {'default': none, 'kind': 'date'},
        'merchandise': {'default': none, 'kind': 'list'},
        'plan_start': {'default': none, 'kind': 'date'},
        'plan_weeks': {'default': 13, 'kind': 'integer', 'min': 1, 'max': 104},
        'categories': {'default': none, 'kind': 'list'},
        'clusters': {'default': 'auto', 'kind': 'integer', 'min': 1, 'max': 100, 'choices': ['auto']},
        'substitution': {'default': 'learned', 'choices': substitutions},
        'stockout_substitution': {'default': none, 'choices': substitutions},
        'delta': {'default': none, 'kind': 'number', 'min': 0, 'max': 1, 'by_category': true},
        'backtest_weeks': {'default': none, 'kind': 'integer', 'min': 0, 'max': 52},
        'plan_by': {'default': 'store', 'choices': ['store', 'cluster', 'chain']},
        'model': {'default': 'stochastic', 'choices': ['stochastic', 'scenario', 'deterministic', 'knapsack']},
        'method': {'default': 'auto', 'choices': ['auto', 'milp', 'greedy', 'ml']},
        'solver': {'default': 'HiGHS', 'kind': 'text'},
        'formulation': {'default': 'compact', 'choices': ['compact', 'pairwise']},
        'ml_labels': {'default': 'marginal', 'choices': ['marginal', 'tournament']},
        'scenarios': {'default': 500, 'kind': 'integer', 'min': 1, 'max': 100000},
        'risk_aversion': {'default': 0, 'kind': 'number', 'min': 0, 'max': 1},
        'risk_tail': {'default': 0.1, 'kind': 'number', 'min': 0, 'max': 1},
        'min_fill_rate': {'default': 0, 'kind': 'number', 'min': 0, 'max': 0.999},
        'guards': {'default': guards, 'kind': 'list', 'items': guards},
        'change_cost': {'default': 'auto', 'kind': 'number', 'min': 0, 'max': 1000000000000, 'choices': ['auto']},
        'time_limit': {'default': none, 'kind': 'number', 'min': 0.001, 'max': 86400},
        'seed': {'default': 0, 'kind': 'integer', 'min': 0, 'max': 2147483647},
        'workers': {'default': none, 'kind': 'integer', 'min': 1, 'max': 1024},
        'scheduler': {'default': none, 'kind': 'text'},
        'skip': {
            'default': [],
            'kind': 'list',
            'items': ['demand_transfer', 'space_curve', 'sensitivity', 'rule_costs', 'product_scores'],
        },
        'study_shelves': {'default': [], 'kind': 'shelves'},
        'keep_history': {'default': false, 'kind': 'boolean'},
        'parquet_dir': {'default': none, 'kind': 'text'},
    }) }}
{% endmacro %}


{#- The vars that name and describe the input tables, without their `assortment_`. -#}
{% macro assortment_input_vars() %}
    {{ return([
        'sales', 'products', 'stores', 'shelves', 'listings', 'traffic', 'rules', 'what_if', 'substitutions', 'stock',
        'decisions', 'input_dir', 'layout', 'columns', 'ignore', 'date_format', 'decimal_separator', 'encoding',
    ]) }}
{% endmacro %}


{#- The checked value of the var assortment_<name>. Models read assortment_setting instead. -#}
{% macro assortment_var(name) %}
    {% set spec = assortment_setting_specs()[name] %}
    {% set value = var('assortment_' ~ name, none) %}
    {% if value is none or value == '' %}
        {{ return(spec.default) }}
    {% elif spec.by_category and value is mapping %}
        {% set by_category = {} %}
        {% for category, item in value.items() %}
            {% do by_category.update({category | string: assortment_checked_value(name, spec, item)}) %}
        {% endfor %}
        {{ return(by_category) }}
    {% endif %}
    {{ return(assortment_checked_value(name, spec, value)) }}
{% endmacro %}


{% macro assortment_checked_value(name, spec, value) %}
    {% set text = value | string | trim %}
    {% set takes = [] %}
    {% if spec.choices %}
        {% if text | lower in spec.choices %}{{ return(text | lower) }}{% endif %}
        {% do takes.append(spec.choices | join(', ')) %}
    {% endif %}

    {% if spec.kind in ('number', 'integer') %}
        {# Text is accepted because env_var() returns text. #}
        {% set number = text | float(none) %}
        {% if number is not none and spec.min <= number <= spec.max %}
            {% if spec.kind == 'number' %}{{ return(number) }}{% endif %}
            {% if number == number | int %}{{ return(number | int) }}{% endif %}
        {% endif %}
        {% do takes.append(
            ('a whole' if spec.kind == 'integer' else 'a') ~ ' number from ' ~ spec.min ~ ' to ' ~ spec.max
            ~ (', or a map from category to such a number' if spec.by_category else '')
        ) %}
    {% elif spec.kind == 'date' %}
        {% if assortment_is_iso_date(text) %}{{ return(text) }}{% endif %}
        {% do takes.append('a date written as YYYY-MM-DD') %}
    {% elif spec.kind == 'boolean' %}
        {% if text | lower in ('true', 'false') %}{{ return(text | lower == 'true') }}{% endif %}
        {% do takes.append('true or false') %}
    {% elif spec.kind == 'text' %}
        {% if value is string %}{{ return(text) }}{% endif %}
        {% do takes.append('text') %}
    {% elif spec.kind == 'list' %}
        {% set items = (value if value is iterable and value is not string else [value]) | map('string') | list %}
        {% if value is not mapping and not (spec.get('items') and items | reject('in', spec['items']) | list) %}
            {{ return(items if items or spec.default is not none else none) }}
        {% endif %}
        {% do takes.append('a list' ~ (' of any of ' ~ spec['items'] | join(', ') if spec.get('items') else '')) %}
    {% elif spec.kind == 'shelves' %}
        {% set shelves = [] %}
        {% set listed = value if value is sequence and value is not string and value is not mapping else [value] %}
        {% for shelf in listed if shelf is mapping and shelf.keys() | map('string') | sort == ['category', 'store_id'] %}
            {% do shelves.append({'store_id': shelf.store_id | string, 'category': shelf.category | string}) %}
        {% endfor %}
        {% if shelves | length == listed | length %}{{ return(shelves) }}{% endif %}
        {% do takes.append('a list such as [{store_id: S01, category: Milk}]') %}
    {% endif %}

    {# An error while dbt parses would stop the user's own models too. #}
    {% if not execute %}{{ return(spec.default) }}{% endif %}
    {{ exceptions.raise_compiler_error(
        'The var assortment_' ~ name ~ ' is "' ~ text ~ '". It takes: ' ~ takes | join(', or ') ~ '.'
    ) }}
{% endmacro %}


{% macro assortment_is_iso_date(text) %}
    {% set parts = modules.re.fullmatch('(\\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\\d|3[01])', text) %}
    {% if not parts or parts[1] == '0000' %}{{ return(false) }}{% endif %}
    {% set first = modules.datetime.date(parts[1] | int, parts[2] | int, 1) %}
    {{ return((first + modules.datetime.timedelta(days=parts[3] | int - 1)).month == first.month) }}
{% endmacro %}


{#- A SQL string literal. Every piece of user text that enters SQL passes through here. -#}
{% macro assortment_literal(text) %}
    {{- return("'" ~ text | string | replace("'", "''") ~ "'") -}}
{% endmacro %}


{#- For configs and tests, which need an answer even where the value is bad. The run itself refuses one. -#}
{% macro assortment_keeps_history() %}
    {{ return(var('assortment_keep_history', false) | string | trim | lower == 'true') }}
{% endmacro %}
