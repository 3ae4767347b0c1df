{#- How far a product's price is from its category's typical one, in whole steps: 0 is near it, and -1 is cheaper. -#}
{% macro assortment_price_level() -%}
    {%- set log_price = 'ln(nullif(price, 0))' -%}
    {%- set step = assortment_parameters().price_level_ratio -%}
    round(({{ log_price }} - avg({{ log_price }}) over (partition by category)) / ln({{ step }}))::integer
{%- endmacro %}
