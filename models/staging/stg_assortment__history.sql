{#- The post-hook's checks read these. #}
-- depends_on: {{ ref('assortment', 'stg_assortment__products') }}
-- depends_on: {{ ref('assortment', 'stg_assortment__purchases') }}

with facts as (
    {{ assortment_input('facts') }}
)

select
    history_start,
    history_end,
    grain,
    has_baskets,
    has_customers,
    has_promotions,
    (select count(*) > 0 from {{ ref('assortment', 'stg_assortment__listings') }}) as has_listings,
    (select count(*) > 0 from {{ ref('assortment', 'stg_assortment__traffic') }}) as has_traffic
from facts
