{#- Every threshold of the look back at past plans. docs/outcomes.md explains the method. -#}
{% macro assortment_outcome_parameters() %}
    {% set parameters = {} %}

    {# Half a year before the plan is compared, so that one bad quarter does not pass for a store's usual level. Each
       side needs four weeks, and a store must have traded through three quarters of both. #}
    {% do parameters.update(before_days=182, least_days=28, least_open_share=0.75) %}

    {# A plan that was stored without its dates is taken to be for the quarter after its run. #}
    {% do parameters.update(undated_plan_days=91) %}

    {# Two weeks out of the range make a drop, as in estimation. After four silent weeks, a drop that cannot be proven
       is unclear. #}
    {% do parameters.update(gone_days=assortment_parameters().end_gap_days, unclear_days=28) %}

    {# Any store makes a few of a plan's changes in its usual course, so a changed store made over a quarter of them.
       One whose other adds and drops number over half of its range was refitted, and is compared with nothing. #}
    {% do parameters.update(changed_share=0.25, refitted_share=0.5) %}

    {# The weeks compared begin once this share of the changed stores had changed. #}
    {% do parameters.update(rolled_out_share=0.8) %}

    {# The controls that a figure needs, and those that a cluster or its larger or smaller half needs to stand alone. #}
    {% do parameters.update(least_controls=3, least_peers=4) %}

    {# The variance of a shelf's profit grows with its size: in proportion if counting is all its noise, and with the
       square if the store's fortunes are. #}
    {% do parameters.update(noise_power=1.5) %}

    {{ return(parameters) }}
{% endmacro %}


{#- The standard errors on each side of a 90% interval. Within 1% of Student's t, from two degrees of freedom up. -#}
{% macro assortment_student_t(freedom) -%}
    (1.645 + 1.524 / ({{ freedom }} - 0.8))
{%- endmacro %}


{#- What assortment__outcomes found, and then whatever qualifies it. -#}
{% macro assortment_outcome_message() -%}
    {%- set parameters = assortment_outcome_parameters() -%}
    {%- set least_weeks = parameters.least_days // 7 -%}
    concat_ws(
        ' ',
        case finding
            when 'no changes' then 'The plan changed no range.'
            when 'too old' then 'The history holds under {{ least_weeks }} weeks from before this plan. '
                || 'An earlier assortment_history_start brings in more, if the sales go back further.'
            when 'too new' then 'The sales cover under {{ least_weeks }} of this plan''s weeks, which begin on '
                || plan_start || '.'
            when 'not made' then 'No store made over {{ (100 * parameters.changed_share) | int }}% of its changes, '
                || 'so there is no gain to measure.'
            when 'made late' then 'The sales cover under {{ least_weeks }} of this plan''s weeks '
                || 'since the stores changed.'
            when 'no controls' then format(
                'Stores fit to compare: {} changed and {} unchanged. A figure needs 1 and {}.',
                changed_compared, controls_compared, {{ parameters.least_controls }}
            )
            else format(
                '{} changed {} against {} unchanged: {}',
                changed_compared, if(changed_compared = 1, 'store', 'stores'), controls_compared,
                case
                    when daily_gain > daily_margin then 'a gain, beyond what chance explains.'
                    when daily_gain < -daily_margin then 'a loss, beyond what chance explains.'
                    else 'the difference could be chance.'
                end
            )
        end,
        if(is_compared, 'Stores left out: ' || nullif(concat_ws(
            ', ',
            nullif(late_stores, 0) || ' changed too late',
            nullif(refitted_stores, 0) || ' changed much else in the range',
            nullif(idle_stores, 0) || ' had too little trade'
        ), '') || '.', null),
        if(
            is_measured and unmatched_stores > 0,
            'Changed stores set against all controls, as their own cluster has too few: ' || unmatched_stores || '.',
            null
        ),
        if(
            read_to is not null and unclear > 0,
            'Drops that sell too slowly to tell if they were made: ' || unclear || '.',
            null
        ),
        if(
            is_measured and later_plans > 0,
            'Later plans cover some of these weeks. A change that they share counts in each, so do not add up gains.',
            null
        ),
        if(is_dated, null, 'The plan was stored without its dates, and is taken to begin on the day of its run.'),
        if(is_valued, null, 'Its changes were stored without their values, so no promise is given.'),
        if(has_promise and made_unvalued > 0, 'Changes made that had no value: ' || made_unvalued || '.', null),
        if(has_other_objective, 'It did not maximise ' || objective || ', so no promise is given.', null),
        if(is_replaced, 'The next run planned again from the same sales.', null)
    )
{%- endmacro %}


{#- The history's pre-hook. It gives an earlier version's table today's columns, whatever on_schema_change says. -#}
{% macro assortment_add_new_columns() %}
    {% if execute and load_relation(this) %}
        {% set stored = adapter.get_columns_in_relation(this) | map(attribute='name') | list %}
        {% for column in model.columns.values() if column.name not in stored %}
            alter table {{ this }} add column {{ adapter.quote(column.name) }} {{ column.data_type }};
        {% endfor %}
    {% endif %}
{% endmacro %}
