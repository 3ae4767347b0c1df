{% set assumption_issues = ref('assortment', 'int_assortment__assumption_issues') %}
{% set product_issues = ref('assortment', 'int_assortment__product_issues') %}
{% set range_issues = ref('assortment', 'int_assortment__range_issues') %}

with findings as (
    select * from {{ range_issues }}
    union all
    select * from {{ product_issues }}
    union all
    select * from {{ assumption_issues }}
)

select
    table_name,
    issue,
    severity,
    row_count,
    example,
    treatment
from findings
where row_count > 0
