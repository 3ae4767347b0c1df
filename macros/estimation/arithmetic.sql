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


{#- The week of a date, from the columns of stg_assortment__history. Weeks are counted back from the end, so that the
    last is whole; the history's first is 0, and earlier years are negative. Monthly totals have months in their place. -#}
{% macro assortment_week(day) -%}
    if(
        grain = 'month',
        datediff('month', history_start, {{ day }}),
        (history_end - history_start) // 7 - (history_end - {{ day }}) // 7
    )::integer
{%- endmacro %}


{#- So many days as whole weeks of a fit, and at least one. -#}
{% macro assortment_weeks(days) -%}
    greatest(round({{ days }} / week_days), 1)::integer
{%- endmacro %}
