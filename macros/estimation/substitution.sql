{#- The δ that assortment_delta gives to the row's category, or null. -#}
{% macro assortment_given_delta() -%}
    {%- set given = assortment_setting('delta') -%}
    {%- if given is mapping and given -%}
        case category
            {% for category, delta in given.items() -%}
            when {{ assortment_literal(category) }} then {{ delta }}
            {% endfor -%}
        end::double
    {%- else -%}
        {{ given if given is number else 'null' }}::double
    {%- endif -%}
{%- endmacro %}


{#- The rule behind each matrix. -#}
{% macro assortment_substitution_rules() %}
    {% set alpha = assortment_setting('substitution') %}
    {{ return({'alpha': alpha, 'beta': assortment_setting('stockout_substitution') or alpha}) }}
{% endmacro %}


{#- A layer sorts a category's products into groups: 0 is the whole category, and the others go by an attribute. -#}
{% macro assortment_layers(rule='learned') %}
    {% set parameters = assortment_parameters() %}
    {{ return(range({'learned': parameters.attributes, 'similarity': parameters.affinities | length}.get(rule, 0) + 1) | list) }}
{% endmacro %}


{#- A window expression: `amount` summed over the other products of `shelf` that share the row's group in a layer. -#}
{% macro assortment_group_sum(amount, matrix, layer, shelf) -%}
    (sum({{ amount }}) over (partition by {{ shelf }}, {{ matrix }}_codes[{{ layer + 1 }}]) - {{ amount }})
{%- endmacro %}


{#- A window expression on int_assortment__substitution_profiles: a list with, for each layer, the chance that the row's
    shoppers turn to a product of its group, for each unit of that product's `weight`. Python's Pattern does the same. -#}
{% macro assortment_layer_chances(weight, matrix, shelf) -%}
    {%- set rule = assortment_substitution_rules()[matrix] -%}
    {%- set total -%}
        {%- for layer in assortment_layers(rule) %}
        + {{ matrix }}_strengths[{{ layer + 1 }}] * {{ assortment_group_sum(weight, matrix, layer, shelf) }}
        {%- endfor %}
    {%- endset -%}
    [
        {%- for layer in assortment_layers(rule) %}
        {%- set own = assortment_group_sum(weight, matrix, layer, shelf) ~ ' + ' ~ matrix ~ '_own_weight * ' ~ weight %}
        coalesce(
            {{ assortment_ratio(matrix ~ '_rest * ' ~ matrix ~ '_strengths[' ~ (layer + 1) ~ ']', own if rule == 'learned' else total) }},
            0
        ),
        {%- endfor %}
    ]
{%- endmacro %}


{#- A window expression: what arrives for each unit of the row's weight, when `leaving` shoppers go by those chances. -#}
{% macro assortment_arrivals(leaving, chances, matrix, shelf) -%}
    {%- for layer in assortment_layers(assortment_substitution_rules()[matrix]) %}
        {{- ' + ' if not loop.first }}
        {{- assortment_group_sum(leaving ~ ' * ' ~ chances ~ '[' ~ (layer + 1) ~ ']', matrix, layer, shelf) }}
    {%- endfor %}
{%- endmacro %}


{#- A product's codes in int_assortment__catalogue as a list, with 0 for a layer that its category lacks. -#}
{% macro assortment_code_list(layers) -%}
    [{% for layer in layers %}coalesce(code_{{ layer }}, 0){{ ', ' if not loop.last }}{% endfor %}]
{%- endmacro %}


{#- One entry of α or β, from the rows `source`, `target` and `pairs` of assortment__substitution_matrix. -#}
{% macro assortment_matrix_entry(matrix) -%}
    coalesce(pairs.{{ matrix }}, 0) + target.{{ matrix }}_weight * (
        {%- for layer in assortment_layers(assortment_substitution_rules()[matrix]) %}
        {%- set at = '[' ~ (layer + 1) ~ ']' %}
        + source.{{ matrix }}_chances{{ at }} * (source.{{ matrix }}_codes{{ at }} = target.{{ matrix }}_codes{{ at }})::integer
        {%- endfor %}
    )
{%- endmacro %}


{#- How much of its usual demand a product took in a row of int_assortment__product_weeks, as its rivals felt it. -#}
{% macro assortment_presence() -%}
    listed_share * in_stock_share * (1 + promotion_weight * (promotion_lift - 1))
{%- endmacro %}


{#- CTEs that end in `missing_by_layer`: the rows of `presence` (shelf_key, product_number, week, presence), each with the
    share of its group's demand that other products left unmet, as missing_<layer>. Presence is 1 for a product on the
    shelf all week at its regular price, and a product with no row has none. -#}
{% macro assortment_missing_by_layer(presence, group_shares) -%}
    {%- set layers = assortment_layers() -%}
    with_shares as materialized (
        select * from {{ presence }} inner join {{ group_shares }} using (shelf_key, product_number)
    ),

    {% for layer in layers -%}
    present_{{ layer }} as (
        select shelf_key, week, code_{{ layer }}, sum(presence * share_{{ layer }}) as present_{{ layer }}
        from with_shares
        where code_{{ layer }} is not null
        group by all
    ),
    {% endfor %}

    missing_by_layer as (
        select
            {%- for layer in layers %}
            coalesce(group_share_{{ layer }} - present_{{ layer }} - (1 - presence) * share_{{ layer }}, 0) as missing_{{ layer }},
            {%- endfor %}
            with_shares.*
        from with_shares
        {%- for layer in layers %}
        left join present_{{ layer }} using (shelf_key, week, code_{{ layer }})
        {%- endfor %}
    )
{%- endmacro %}


{#- Sales over first choices, for a row of missing_by_layer with its shelf's past_delta and strengths.
    However deep its rivals' promotions, a product keeps some of its shoppers. -#}
{% macro assortment_switching_uplift() -%}
    greatest(
        1 + past_delta * (0 {% for layer in assortment_layers() %} + strengths[{{ layer + 1 }}] * missing_{{ layer }}{% endfor %}),
        {{ assortment_parameters().least_uplift }}
    )
{%- endmacro %}
