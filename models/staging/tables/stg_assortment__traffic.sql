with traffic as (
    {{ assortment_checked('traffic') }}
)

select
    store_id,
    visit_date,
    round(sum(visits), 6) as visits
from traffic
group by store_id, visit_date
