{#- A query: the mean `point` of each group of `members`, as `centroid`. -#}
{% macro assortment_centroids(members, keys) -%}
    select {{ keys }}, list(coordinate order by axis) as centroid
    from (
        select {{ keys }}, axis, round(avg(coordinate), 10) as coordinate
        from (select {{ keys }}, unnest(point) as coordinate, generate_subscripts(point, 1) as axis from {{ members }})
        group by all
    )
    group by {{ keys }}
{%- endmacro %}
