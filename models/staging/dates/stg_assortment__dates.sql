{% set limits = assortment_input_limits() %}
{% set start = assortment_setting('history_start') if execute else none %}
{% set end = assortment_setting('history_end') if execute else none %}
{#- Last dates that follow this long a silence, and hold under this share of the lines, are taken for typing errors. #}
{% set stray_days, stray_share = 90, 0.01 %}

with days as (
    select
        sale_date,
        grain,
        has_baskets,
        case grain
            when 'month' then date_trunc('month', sale_date)::date
            when 'week' then sale_date + ((first_weekday - isodow(sale_date) + 10) % 7 - 3)::integer
            else sale_date
        end as span_start,
        case grain when 'month' then last_day(sale_date) when 'week' then span_start + 6 else sale_date end as span_end,
        sale_date between date '{{ start or "0001-01-01" }}' and date '{{ end or "9999-12-31" }}' as is_allowed,
        sum(lines) as lines,
        sum(revenue) as revenue,
        count(store_id) as with_store,
        sum(with_basket) as with_basket
    from {{ ref('assortment', 'stg_assortment__store_days') }}
    cross join {{ ref('assortment', 'stg_assortment__grain') }}
    where excluded_as is null
    group by all
),

silences as (
    select
        span_end,
        lead(sale_date) over (order by sale_date) - sale_date > {{ stray_days }}
        and sum(lines) over (order by sale_date desc) - lines < {{ stray_share }} * sum(lines) over ()
        and {{ end is none }} as has_only_strays_after
    from days
    where is_allowed
),

last_day as (
    select coalesce(min(span_end) filter (where has_only_strays_after), max(span_end)) as history_end from silences
),

chosen as (
    select
        *,
        -- Twelve calendar months are a day or two over 52 weeks.
        {{ start is not none }} or history_end - span_start < if(grain = 'month', 366, {{ limits.history_days }})
            as is_recent,
        coalesce(is_allowed and is_recent and span_end <= history_end, false) as is_in_history
    from days
    cross join last_day
),

placed as (
    select
        * exclude (is_allowed, is_recent),
        min(span_start) filter (where is_in_history) over () as history_start,
        bool_or(is_in_history and with_store > 0) over () as has_stores,
        {{ start is none }} and history_start - span_start between 1 and {{ limits.earlier_days }} as is_earlier
    from chosen
)

-- A first week that the sales cover only in part would look like a slump.
select
    * replace (
        coalesce(is_earlier, false) and (
            grain in ('week', 'month')
            or (history_end - sale_date) // 7 < (history_end - min(sale_date) over (partition by is_earlier) + 1) // 7
        ) as is_earlier
    )
from placed
