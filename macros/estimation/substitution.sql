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


{#- Each attribute's affinity column, and its code column. -#}
{% macro assortment_attribute_codes() %}
    {{ return({'segment': 'segment_code', 'brand': 'brand_code', 'price': 'price_band_code'}) }}
{% endmacro %}


{#- A window expression: `amount` summed over the other products of `shelf`, and again, times its affinity, over those
    that share each attribute. This is a row of substitution.layered without the n x n matrix. -#}
{% macro assortment_layered_sum(amount, matrix, shelf) -%}
    (
        sum({{ amount }}) over (partition by {{ shelf }}) - {{ amount }}
        {%- if assortment_substitution_rules()[matrix] == 'similarity' %}
        {%- for attribute, code in assortment_attribute_codes().items() %}
        + if({{ code }} < 0, 0, {{ matrix }}_{{ attribute }}_affinity)
        * (sum({{ amount }}) over (partition by {{ shelf }}, {{ code }}) - {{ amount }})
        {%- endfor %}
        {%- endif %}
    )
{%- endmacro %}


{#- One entry of α or β, from the rows `source`, `target` and `pairs` of assortment__substitution_matrix. -#}
{% macro assortment_matrix_entry(matrix) -%}
    coalesce(pairs.{{ matrix }}, 0) + source.{{ matrix }}_scale * target.{{ matrix }}_weight * (
        1
        {%- for attribute, code in assortment_attribute_codes().items() %}
        + source.{{ matrix }}_{{ attribute }}_affinity
        * (source.{{ code }} = target.{{ code }} and source.{{ code }} >= 0)::integer
        {%- endfor %}
    )
{%- endmacro %}
