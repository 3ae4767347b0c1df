{#- Past plans cannot be rebuilt, so --full-refresh leaves them. -#}
{{ config(
    enabled=assortment_keeps_history(),
    materialized='incremental',
    incremental_strategy='append',
    on_schema_change='append_new_columns',
    full_refresh=false
) }}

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
    reason
from {{ ref('assortment', 'assortment__recommendations') }} as latest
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
