{#- Rounds to significant digits, so that the order of a parallel sum cannot change a result. -#}
{% macro assortment_significant(number, digits=7) -%}
    round({{ number }}, {{ digits - 1 }} - floor(log10(greatest(abs({{ number }}), 1e-12)))::integer)
{%- endmacro %}


{#- A ratio that is null, not infinite, where there is nothing to divide by. -#}
{% macro assortment_ratio(numerator, denominator) -%}
    ({{ numerator }}) / if({{ denominator }} > 1e-9, {{ denominator }}, null)
{%- endmacro %}


{% macro assortment_clip(number, low, high) -%}
    least(greatest({{ number }}, {{ low }}), {{ high }})
{%- endmacro %}


{#- An aggregate: the relative variance that errors hold beyond their noise, by the method of moments.

    A row's squared error is expected to be noise + variance * reach. Rows are weighted by their precision
    at a typical variance, and `prior` counts as much as two precise rows. -#}
{% macro assortment_excess_variance(error, noise, reach, prior) -%}
    {%- set weight = '(' ~ reach ~ ') / pow(' ~ noise ~ ' + 0.05 * (' ~ reach ~ '), 2)' -%}
    greatest(
        (coalesce(sum({{ weight }} * (pow({{ error }}, 2) - ({{ noise }}))), 0) + 800 * {{ prior }})
        / (coalesce(sum({{ weight }} * ({{ reach }})), 0) + 800),
        0
    )
{%- endmacro %}


{#- A window function: the sum over a shelf's weeks up to this one, or with `later` from this one on. -#}
{% macro assortment_running(column, later=false) -%}
    sum({{ column }}) over (partition by shelf_key order by week {{ 'desc' if later else 'asc' }})
{%- endmacro %}
