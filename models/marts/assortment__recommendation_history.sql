{#- Past plans cannot be rebuilt, so --full-refresh leaves them. -#}
{{ config(
    enabled=assortment_keeps_history(),
    materialized='incremental',
    incremental_strategy='append',
    on_schema_change='append_new_columns',
    full_refresh=false,
    pre_hook="{{ assortment_add_new_columns() }}"
) }}
{% set plan_start = assortment_setting('plan_start') %}

with dates as (
    select
        history_end,
        {{ "date '" ~ plan_start ~ "'" if plan_start else 'history_end + 1' }} as plan_start,
        plan_start + 7 * {{ assortment_setting('plan_weeks') }} - 1 as plan_end
    from {{ ref('assortment', 'stg_assortment__history') }}
),

shelves as (
    select
        store_id,
        category,
        objective,
        period_days
    from {{ ref('assortment', 'assortment__summary') }}
)

select
    run_id,
    solved_at,
    store_id,
    category,
    product_id,
    product_name,
    action,
    units,
    expected_sales,
    expected_profit,
    reason,
    cluster_id,
    facings,
    change_value,
    chance_of_gain,
    decision,
    note,
    guard,
    objective,
    period_days,
    history_end,
    plan_start,
    plan_end
from {{ ref('assortment', 'assortment__recommendations') }} as latest  -- noqa: AL05
left join shelves using (store_id, category)
-- A category that this run left alone may have been planned from other sales.
left join dates on {{ assortment_is_chosen() }}
{% if execute and load_relation(this) -%}
    where not exists (
        select 1 from {{ this }} as past
        where past.run_id = latest.run_id and past.store_id = latest.store_id and past.category = latest.category
    )
    {#- The user's project can override the config above, and have this table built anew. #}
    {% if not is_incremental() -%}
        union all by name
        select * from {{ this }}
    {%- endif %}
{%- endif %}
