{#- The `reason` of assortment__recommendations. It gives figures and claims no more than they show. -#}
{% macro assortment_reason() -%}
    {%- set plan_by = assortment_setting('plan_by') -%}
    concat_ws(
        ' ',
        case
            when action = 'drop' and not is_allowed then 'Excluded by a rule.'
            when is_required then 'Required by a must_carry rule.'
            {%- if plan_by != 'store' %}
            when action != 'keep' then 'Follows the range chosen for the whole {{ plan_by }}.'
            {%- endif %}
            when action = 'drop' and current_profit is null then 'The current range does not fit the shelf.'
        end,
        case
            when action = 'keep' then
                'Sells ' || {{ assortment_figure('expected_sales', 1) }} || ' units a period for '
                || {{ assortment_figure('expected_profit') }} || ' ' || objective || '; '
                || {{ assortment_percent('incrementality') }} || ' of those sales would be lost without it.'
            when action = 'add' and first_choice = 0 then 'Nothing is known of its demand here.'
            when action = 'add' then
                'Should sell ' || {{ assortment_figure('expected_sales', 1) }} || ' units a period for '
                || {{ assortment_figure('expected_profit') }} || ' ' || objective || ', and '
                || {{ assortment_percent('incrementality') }} || ' of those sales are new to the shelf.'
            when current_profit is null then
                'Shoppers want ' || {{ assortment_figure('first_choice', 1) }} || ' units a period.'
            else
                'Sells ' || {{ assortment_figure('current_sales', 1) }} || ' units a period for '
                || {{ assortment_figure('current_profit') }} || ' ' || objective || '.'
        end,
        case when action = 'drop' and switching >= 0.005 then
            {{ assortment_percent('switching') }} || ' of its shoppers will buy another product'
            || coalesce(', most often ' || main_destination, '') || '.'
        end,
        case when action != 'keep' then
            'Net of sales taken from other products it brings '
            || {{ assortment_figure('incremental_profit / (if(units > 0, units, current_units) * unit_space)') }}
            || ' per unit of space'
            || case
                when action = 'add' and dropped_return is not null
                    then ', against ' || {{ assortment_figure('dropped_return') }} || ' for the products dropped.'
                when action = 'add' and current_profit is not null
                    then '. Its room comes from free space and from the spare stock of other products.'
                when action = 'drop' and added_return is not null
                    then ', against ' || {{ assortment_figure('added_return') }} || ' for the products added.'
                when action = 'drop' and range_return is not null
                    then ', against ' || {{ assortment_figure('range_return') }} || ' for the products kept.'
                else '.'
            end
        end
    )
{%- endmacro %}


{#- Small figures get more decimals, so that a slow seller does not read as 0.00. -#}
{% macro assortment_figure(value, decimals=2) -%}
    printf(
        case when abs({{ value }}) between 1e-4 and {{ 10 ** (1 - decimals) }} then '%.2g' else '%,.{{ decimals }}f' end,
        {{ value }}
    )
{%- endmacro %}


{% macro assortment_percent(share) -%}
    round(100 * {{ share }})::integer || '%'
{%- endmacro %}
