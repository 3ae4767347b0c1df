{#- The steps of int_assortment__tastes. Each multiplies `rate` by a factor for a group of rows, and counts a row by its
    `weight`, so that a big store cannot speak for its cluster. -#}

{#- A CTE that scales each group of `keys` to what it sold. -#}
{% macro assortment_rescaled(name, source, keys) -%}
    {{ name }} as (
        select
            * replace (
                rate * coalesce(
                    nullif(sum(weight * units) over by_group, 0) / nullif(sum(weight * rate * exposure) over by_group, 0), 1
                ) as rate
            )
        from {{ source }}
        window by_group as (partition by {{ keys }})
    )
{%- endmacro %}


{#- CTEs that move each group of `keys` within `parent` towards what it sold, as far as its evidence outweighs the
    variance between such groups, which is learned for each category (Bühlmann-Straub credibility). -#}
{% macro assortment_shrunk(name, source, parent, key, prior_variance) -%}
    {{ name }}_groups as (
        select
            category_key,
            {{ parent }},
            {{ key }},
            sum(weight * rate * exposure) as evidence,
            sum(weight * units) / evidence as ratio,
            evidence / sum(evidence) over (partition by category_key, {{ parent }}) as leverage
        from {{ source }}
        where {{ key }} is not null and exposure > 0
        group by category_key, {{ parent }}, {{ key }}
        having evidence > 0
    ),

    {{ name }}_variances as (
        select
            category_key,
            least({{ assortment_excess_variance(
                'pow(ratio - 1, 2) / (1 - leverage)', '1 / evidence', 'if(leverage < 0.9 and evidence >= 2, 1, null)',
                prior_variance
            ) }}, 2) as variance
        from {{ name }}_groups
        group by category_key
    ),

    {{ name }} as (
        select
            {{ source }}.* replace (
                rate * coalesce((1 + variance * evidence * ratio) / (1 + variance * evidence), 1) as rate,
                rate_variance + if({{ key }} is null, 0, coalesce(variance / (1 + variance * coalesce(evidence, 0)), 0))
                    as rate_variance
                {%- if key == 'cluster_key' %},
                coalesce(variance * evidence >= 1 and leverage < 0.999, false) as rests_on_cluster
                {%- endif %}
            )
        from {{ source }}
        left join {{ name }}_variances using (category_key)
        left join {{ name }}_groups using (category_key, {{ parent }}, {{ key }})
    )
{%- endmacro %}
