{#- The `reason` of assortment__recommendations, for a buyer to read aloud: what decided it, what the product sells,
    where its shoppers go, what takes its place, and what that is worth. -#}
{% macro assortment_reason() -%}
    concat_ws(
        ' ',
        {{ assortment_reason_cause() }},
        {{ assortment_reason_sales() }},
        {{ assortment_reason_shoppers() }},
        {{ assortment_reason_stock() }},
        {{ assortment_reason_place() }},
        {{ assortment_reason_worth() }}
    )
{%- endmacro %}


{% macro assortment_reason_cause() -%}
    case
        when decided_by = 'discontinued' then 'Discontinued.'
        when decided_by = 'rule' and action = 'drop' then 'Excluded by a rule.'
        when decided_by = 'rule' then 'Required by a ' || if(action = 'add', 'must_carry', 'must_carry or keep') || ' rule.'
        when decided_by = 'decision' and action = 'keep' then 'Kept by your decision.'
        when decided_by = 'decision' then if(action = 'add', 'Added', 'Dropped') || ' by your decision.'
        when decided_by = 'best_sellers' then 'Carried as one of the best sellers (the guard best_sellers).'
        when decided_by = 'segments' then 'Carried so that the shelf still offers ' || segment || ' (the guard segments).'
        when decided_by = 'opening_price' then 'Carried to hold the lowest price on the shelf (the guard opening_price).'
        when decided_by = 'availability' then 'It does not earn the space that it needs to stay in stock (the guard availability).'
        when action != 'keep' and plan_by != 'store' then 'Follows the range chosen for the whole ' || plan_by || '.'
        when action = 'drop' and not is_compared then 'The current range does not fit the shelf.'
        when action = 'drop' and is_at_max_products and partner is null then 'The shelf has its maximum number of products.'
    end
{%- endmacro %}


{% macro assortment_reason_sales() -%}
    {%- set lately -%}
        'It sold ' || if(recent_sales > 0, {{ assortment_units('recent_sales') }} || per_period, 'none') || ' lately'
    {%- endset -%}
    case
        when not counts_demand then
            'The ' || model || ' model ignores demand, and counts its margin of '
            || {{ assortment_figure('judged_profit') }} || ' once.'
        when action = 'add' and first_choice = 0 then 'Nothing is known of its demand here.'
        when decided_by = 'discontinued' then {{ lately }} || '.'
        when action = 'drop' and first_choice = 0 then {{ lately }} || ', and is forecast to sell none.'
        else
            if(
                action = 'add',
                'It should sell ' || {{ assortment_units('expected_sales') }} || per_period || ' (between '
                || {{ assortment_figure('expected_sales_low', 1) }} || ' and '
                || {{ assortment_figure('expected_sales_high', 1) }} || ')',
                {{ lately }} || if(action = 'drop', ', and if kept would sell ', ', and should sell ')
                || {{ assortment_figure('judged_sales', 1) }} || if(recent_sales > 0, '', ' units' || per_period)
            )
            || case
                when objective = 'units' then ''
                when judged_profit < 0 then ' at a loss of ' || {{ assortment_figure('-judged_profit') }}
                else ' for ' || {{ assortment_figure('judged_profit') }} || ' ' || objective
            end || '.'
    end
{%- endmacro %}


{% macro assortment_reason_shoppers() -%}
    case
        when not counts_demand or first_choice = 0 then null
        when action = 'add' then {{ assortment_percent('incrementality') }} || ' of those sales are new to the shelf.'
        when action = 'keep' then {{ assortment_percent('incrementality') }} || ' of those sales would be lost without it.'
        when switching < 0.005 then 'Its shoppers will buy nothing else here.'
        else
            {{ assortment_percent('switching') }} || ' of its shoppers will buy another product'
            || coalesce(', most often ' || main_destination, '')
            || if(main_destination_id = partner_id, ', which takes its place.', '.')
    end
{%- endmacro %}


{% macro assortment_reason_stock() -%}
    {%- set low_fill_rate, notable_waste = 0.7, 0.1 -%}
    {%- set waste = "if(action = 'drop', current_waste, expected_waste)" -%}
    nullif(concat_ws(
        ' ',
        case when fill_rate < {{ low_fill_rate }} then
            'It is stocked for only ' || {{ assortment_percent('fill_rate') }} || ' of its demand, so it will sell out.'
        end,
        case when action != 'drop' and shelf_life_days < refill_days then
            printf('It keeps for %g days, and refills are %g days apart.', shelf_life_days, refill_days)
        end,
        case when {{ waste }} > {{ notable_waste }} * judged_sales and decided_by is distinct from 'discontinued' then
            if(action = 'drop', 'Waste would take ', 'Waste takes ') || {{ assortment_units(waste) }} || per_period
            || ', as its stock does not sell within ' || printf('%g days.', shelf_life_days)
        end
    ), '')
{%- endmacro %}


{% macro assortment_reason_place() -%}
    case
        when action = 'keep' or not is_compared or (main_destination_id = partner_id and switching >= 0.005) then null
        when partner is not null then if(action = 'add', 'It takes the place of ', 'Its place goes to ') || partner || '.'
        when action = 'drop' then coalesce('Its space goes to others, above all ' || main_grower || '.', 'Its space stays free.')
        else coalesce('Its space comes from others, above all ' || main_shrinker || '.', 'It takes space that is free.')
    end
{%- endmacro %}


{% macro assortment_reason_worth() -%}
    {%- set sides = 'if(partner is null, 1, 2)' -%}
    case when change_value is not null then
        if(partner is null, 'The ' || action, 'The swap') || if(change_value < 0, ' costs ', ' is worth ')
        || {{ assortment_figure('abs(change_value) * ' ~ sides) }} || if(objective = 'units', ' units', '') || per_period
        || if(partner is null, '', ' (' || {{ assortment_figure('abs(change_value)') }} || ' to each product)')
        || case
            when decided_by in ('discontinued', 'rule') then ''
            when change_value >= 0 then coalesce(
                ', and its chance of paying is ' || {{ assortment_percent('least(chance_of_gain, 0.99)') }}, ''
            )
            when decided_by is not null or plan_by != 'store' then ''
            else ', but the shelf''s other changes or its limits need it'
        end || '.'
    end
{%- endmacro %}


{#- Small figures get more decimals, so that a slow seller does not read as 0.00. -#}
{% macro assortment_figure(value, decimals=2) -%}
    printf(
        case when abs({{ value }}) between 1e-4 and {{ 10 ** (1 - decimals) }} then '%#.2g' else '%,.{{ decimals }}f' end,
        {{ value }}
    )
{%- endmacro %}


{% macro assortment_units(value) -%}
    {{ assortment_figure(value, 1) }} || ' units'
{%- endmacro %}


{% macro assortment_percent(share) -%}
    round(100 * {{ share }})::integer || '%'
{%- endmacro %}
