{#- CTEs that end in <level>_seasons: the rows of `previous`, with each season times that of its group of `keys`.
    A group's season is its sales over what trend and the levels above expect, as far as that pattern comes again.
    The rows of `months` for which `condition` holds are the evidence. -#}
{% macro assortment_season_level(level, previous, months, keys, condition) -%}
    {%- set parameters = assortment_parameters() -%}
    {{ level }}_months as (
        select
            {{ keys }},
            year_months,
            months_ago,
            month,
            sum(units) as actual,
            sum(trend * season) as expected,
            sum(noise) as chance,
            (actual - expected) / sqrt(expected) as residual
        from {{ months }}
        inner join {{ previous }} using (category_key, product_number, month)
        where {{ condition }}
        group by {{ keys }}, year_months, months_ago, month
    ),

    {{ level }}_years as (
        select *, lead(residual) over (partition by {{ keys }}, month order by months_ago) as year_before
        from {{ level }}_months
    ),

    {# The correlation between years overrules the prior by as much as it stands a standard error away. #}
    {{ level }}_repeats as (
        select
            {{ keys }},
            count(year_before) as months_seen_twice,
            sum(pow(residual, 2)) / sum(expected) as variance,
            greatest(1 - sum(chance / expected) / (sum(pow(residual, 2)) + 1e-9), 0)
            * {{ parameters.season_repeats[level] }}
            * if(months_seen_twice = 0, {{ parameters.single_year_discount }}, 1) as prior_repeats,
            2 * sum(residual * year_before) / (sum(pow(residual, 2) + pow(year_before, 2)) + 1e-9) as correlation,
            (1 - pow(correlation, 2)) / sqrt(months_seen_twice) as correlation_error,
            if(
                2 * months_seen_twice < year_months,
                prior_repeats,
                greatest({{ assortment_clip('prior_repeats', 'correlation - correlation_error', 'correlation + correlation_error') }}, 0)
            ) as repeats
        from {{ level }}_years
        group by {{ keys }}, year_months
    ),

    {# The mean of several years is more reliable than one (Spearman-Brown). #}
    {{ level }}_indices as (
        select
            {{ keys }},
            month,
            count(*) * repeats / (1 + (count(*) - 1) * repeats) as credibility,
            greatest(1 + credibility * (sum(actual) / sum(expected) - 1), {{ parameters.least_season }}) as index,
            (1 - credibility) * repeats * least(variance, 1) as index_variance
        from {{ level }}_months
        inner join {{ level }}_repeats using ({{ keys }})
        group by {{ keys }}, month, repeats, variance
    ),

    {{ level }}_seasons as (
        select
            {{ previous }}.* replace (
                season * coalesce(index, 1) as season,
                season_variance + coalesce(index_variance, 0) as season_variance
            )
        from {{ previous }}
        left join {{ level }}_indices using ({{ keys }}, month)
    )
{%- endmacro %}


{#- A product's season in `week`, from the list `seasons` of int_assortment__seasons and the fit's columns. -#}
{% macro assortment_season(week='week') -%}
    coalesce(seasons[(last_week - {{ week }}) // month_weeks % year_months + 1], 1)
{%- endmacro %}
