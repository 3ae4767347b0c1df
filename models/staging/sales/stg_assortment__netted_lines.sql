{{ config(materialized='view') }}

{% set lines = ref('assortment', 'stg_assortment__lines') %}
{% set merged_lines = ref('assortment', 'stg_assortment__merged_lines') %}

select
    *,
    1 as line_count,
    if(quantity < 0, 1, 0) as return_count
from {{ lines }}
anti join {{ merged_lines }} using (purchase_key)

union all by name

select * from {{ merged_lines }}
