with issues as (
    select * from {{ ref('assortment', 'stg_assortment__inputs') }}
    union all by name
    select * from {{ ref('assortment', 'stg_assortment__table_checks') }}
    union all by name
    select * from {{ ref('assortment', 'stg_assortment__date_checks') }}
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
