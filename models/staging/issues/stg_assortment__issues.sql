with findings as (
    {{ assortment_input('findings') }}
),

issues as (
    select * replace (row_count::bigint as row_count) from findings
    union all by name
    select * from {{ ref('assortment', 'stg_assortment__line_issues') }}
    union all by name
    select * from {{ ref('assortment', 'stg_assortment__product_issues') }}
    union all by name
    select * from {{ ref('assortment', 'stg_assortment__store_issues') }}
    union all by name
    select * from {{ ref('assortment', 'stg_assortment__unmatched_rows') }}
)

select
    table_name,
    issue,
    severity,
    row_count::bigint as row_count,
    example,
    treatment
from issues
where row_count > 0
