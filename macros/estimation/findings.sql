{#- The select list of one row of assortment__data_issues. It aggregates whatever follows it. -#}
{% macro assortment_estimation_finding(table, issue, severity, example, treatment, count='count(*)') -%}
    select
        '{{ table }}' as table_name,
        {{ assortment_literal(issue) }} as issue,
        '{{ severity }}' as severity,
        ({{ count }})::bigint as row_count,
        min({{ example }})::varchar as example,
        {{ assortment_literal(treatment) }} as treatment
{%- endmacro %}
