{#- The keys that have more than one row. It tests the package's own SQL, so a user's `dbt build` leaves it out. -#}
{% test assortment_grain(model, columns) %}
    {{ config(enabled=project_name == 'assortment') }}
    select {{ columns | join(', ') }}, count(*) as row_count
    from {{ model }}
    group by all
    having count(*) > 1
{% endtest %}
