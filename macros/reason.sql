{#- The `reason` of assortment__recommendations. It gives figures and claims no more than they show. -#}
{% macro assortment_reason() -%}
    {%- set period -%}
        case period_days when 1 then ' a day' when 7 then ' a week' else printf(' in %g days', period_days) end
    {%- endset -%}
    {%- set own_return = '(incremental_profit / judged_space)' -%}
    {%- set rival_return = "if(action = 'add', dropped_return, coalesce(added_return, range_return))" -%}
    concat_ws(
        ' ',
        case
            when action = 'drop' and is_discontinued then 'Discontinued.'
            when action = 'drop' and not is_allowed then 'Excluded by a rule.'
            when is_required then 'Required by a must_carry rule.'
            when action != 'keep' and plan_by != 'store' then 'Follows the range chosen for the whole ' || plan_by || '.'
            when action = 'drop' and current_profit is null then 'The current range does not fit the shelf.'
            when action = 'drop' and is_at_max_products then 'The shelf has its maximum number of products.'
        end,
        case
            when not counts_demand then
                'The ' || model || ' model ignores demand, and counts its margin of '
                || {{ assortment_figure('judged_profit') }} || ' once.'
            when action = 'add' and first_choice = 0 then 'Nothing is known of its demand here.'
            when action = 'drop' then
                'Kept in stock it sells ' || {{ assortment_figure('judged_sales', 1) }} || ' units' || {{ period }}
                || if(objective = 'units', '', ' for ' || {{ assortment_figure('judged_profit') }} || ' ' || objective) || '.'
            else
                if(action = 'add', 'Should sell ', 'Sells ') || {{ assortment_figure('expected_sales', 1) }}
                || ' units' || {{ period }}
                || if(objective = 'units', '', ' for ' || {{ assortment_figure('expected_profit') }} || ' ' || objective)
                || '; ' || {{ assortment_percent('incrementality') }} || ' of those sales '
                || if(action = 'add', 'are new to the shelf.', 'would be lost without it.')
        end,
        case when fill_rate < 0.7 then
            'It is stocked for only ' || {{ assortment_percent('fill_rate') }} || ' of its demand, so it will sell out.'
        end,
        case when action = 'drop' and switching >= 0.005 then
            {{ assortment_percent('switching') }} || ' of its shoppers will buy another product'
            || coalesce(', most often ' || main_destination, '') || '.'
        end,
        case
            when action = 'keep' then null
            when action = 'drop' and incremental_profit < 0 then
                'The shelf earns ' || {{ assortment_figure('-incremental_profit') }} || ' more' || {{ period }}
                || ' without it.'
            else
                'After what it takes from other products it adds ' || {{ assortment_figure('incremental_profit') }}
                || {{ period }} || case
                    when {{ rival_return }} is null then '.'
                    when action = 'add' and dropped_return < 0 then ', and the products dropped added nothing.'
                    else
                        ': ' || {{ assortment_figure(own_return) }} || ' per unit of space, against '
                        || {{ assortment_figure(rival_return) }} || ' for the products '
                        || case when action = 'add' then 'dropped.' when added_return is null then 'kept.' else 'added.' end
                end
        end,
        case
            when action = 'keep' or is_required or not is_allowed or plan_by != 'store' then null
            when action = 'add' and dropped_return is null and current_profit is not null
                then 'Its room comes from free space and from other products'' spare stock.'
            when (action = 'add') = ({{ own_return }} < {{ rival_return }})
                then 'The change pays as part of the best combination found for this shelf and its limits.'
        end
    )
{%- endmacro %}


{#- Small figures get more decimals, so that a slow seller does not read as 0.00. -#}
{% macro assortment_figure(value, decimals=2) -%}
    printf(
        case when abs({{ value }}) between 1e-4 and {{ 10 ** (1 - decimals) }} then '%#.2g' else '%,.{{ decimals }}f' end,
        {{ value }}
    )
{%- endmacro %}


{% macro assortment_percent(share) -%}
    round(100 * {{ share }})::integer || '%'
{%- endmacro %}
