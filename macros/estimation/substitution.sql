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


{#- CTEs that end in `name`: the rows of `source`, each with <total>_<layer>, the sum of `amount` over its group within
    `keys`. In `amount`, # stands for the layer. A layer whose code_<layer> is null has no total, and costs no time. -#}
{% macro assortment_group_totals(name, source, total, amount, keys='shelf_key', layers=none) -%}
    {%- set layers = layers or assortment_layers() -%}
    {% for layer in layers -%}
    {{ name }}_{{ layer }} as (
        select {{ keys }}, code_{{ layer }}, sum({{ amount | replace('#', layer | string) }}) as {{ total }}_{{ layer }}
        from {{ source }}
        where code_{{ layer }} is not null
        group by all
    ),
    {% endfor %}
    {{ name }} as (
        select * from {{ source }}
        {%- for layer in layers %}
        left join {{ name }}_{{ layer }} using ({{ keys }}, code_{{ layer }})
        {%- endfor %}
    )
{%- endmacro %}


{#- For a row of int_assortment__substitution_profiles: the chance that its shoppers turn to a product of its group in a
    layer, for each unit of that product's weight. `others` is the weight of the rest of the group, in which # stands for
    the layer. Python's Pattern does the same. -#}
{% macro assortment_layer_chance(matrix, layer, weight, others) -%}
    {%- set rule = assortment_substitution_rules()[matrix] -%}
    {%- set choice -%}
        {%- if rule == 'learned' -%}
            {{ others | replace('#', layer | string) }} + {{ matrix }}_own_weight * {{ weight }}
        {%- else -%}
            {%- for each in assortment_layers(rule) %} + {{ matrix }}_strengths[{{ each + 1 }}] * ({{ others | replace('#', each | string) }})
            {%- endfor -%}
        {%- endif -%}
    {%- endset -%}
    coalesce({{ assortment_ratio(matrix ~ '_rest * ' ~ matrix ~ '_strengths[' ~ (layer + 1) ~ ']', choice) }}, 0)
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
    with_shares as materialized (
        select * from {{ presence }} inner join {{ group_shares }} using (shelf_key, product_number)
    ),

    {{ assortment_group_totals('with_present', 'with_shares', 'present', 'presence * share_#', 'shelf_key, week') }},

    missing_by_layer as (
        select
            {%- for layer in assortment_layers() %}
            coalesce(group_share_{{ layer }} - present_{{ layer }} - (1 - presence) * share_{{ layer }}, 0) as missing_{{ layer }},
            {%- endfor %}
            *
        from with_present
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
