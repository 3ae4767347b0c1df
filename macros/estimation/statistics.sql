{#- True where it is implausible that all `occasions` missed a stretch that takes `share` of the clock. -#}
{% macro assortment_is_gap(share, occasions, chance) -%}
    pow(greatest(1 - ({{ share }}), 0), {{ occasions }}) < {{ chance }}
{%- endmacro %}


{#- An aggregate: the relative variance that errors hold beyond their noise, by the method of moments.
    A row's squared error is expected to be noise + variance * scale. Rows are weighted by their precision at a typical
    variance, and `prior` counts as much as two precise rows. -#}
{% macro assortment_excess_variance(squared_error, noise, scale, prior) -%}
    {%- set typical = 0.05 -%}
    {%- set prior_weight = 2 / typical ** 2 -%}
    {%- set weight = '(' ~ scale ~ ') / pow(' ~ noise ~ ' + ' ~ typical ~ ' * (' ~ scale ~ '), 2)' -%}
    greatest(
        (coalesce(sum({{ weight }} * ({{ squared_error }} - ({{ noise }}))), 0) + {{ prior_weight }} * {{ prior }})
        / (coalesce(sum({{ weight }} * ({{ scale }})), 0) + {{ prior_weight }}),
        0
    )
{%- endmacro %}


{#- Pearson's statistic for a change of rate between two stretches of time. If the rate drifts with variance v, it
    averages dispersion + v * assortment_change_scale. -#}
{% macro assortment_change_statistic(units, expected, units_before, expected_before) -%}
    pow({{ units }} * {{ expected_before }} - {{ units_before }} * {{ expected }}, 2)
    / nullif(({{ units }} + {{ units_before }}) * {{ expected }} * {{ expected_before }}, 0)
{%- endmacro %}


{% macro assortment_change_scale(units, expected, units_before, expected_before) -%}
    nullif(({{ units }} + {{ units_before }}) * {{ expected }} * {{ expected_before }}, 0)
    / pow({{ expected }} + {{ expected_before }}, 2)
{%- endmacro %}


{#- CTEs from `source` to `name` that take the weighted mean of each group of each margin out of `columns`, one margin
    after another. A regression on what is left has those margins as fixed effects. `source` needs a `weight`. -#}
{% macro assortment_demeaned(name, source, columns, margins) -%}
    {%- for margin in margins %}
    {{ name }}{{ '' if loop.last else '_' ~ loop.index }} as (
        select
            * replace (
                {%- for column in columns %}
                {{ column }} - sum(weight * {{ column }}) over margin / sum(weight) over margin as {{ column }}
                {{- '' if loop.last else ',' }}
                {%- endfor %}
            )
        from {{ source if loop.first else name ~ '_' ~ loop.index0 }}
        window margin as (partition by {{ margin }})
    ){{ '' if loop.last else ',' }}
    {%- endfor %}
{%- endmacro %}


{#- Aggregates for a weighted regression of `response` on `columns`: the matrix X'WX as a list of rows, and X'Wy. -#}
{% macro assortment_normal_equations(columns, response, weight) -%}
    [
        {%- for row in columns %}
        [{% for column in columns %}sum({{ weight }} * {{ row }} * {{ column }}), {% endfor %}],
        {%- endfor %}
    ] as information,
    [{% for row in columns %}sum({{ weight }} * {{ row }} * ({{ response }})), {% endfor %}] as scores
{%- endmacro %}
