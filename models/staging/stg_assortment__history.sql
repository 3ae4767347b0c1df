{{ config(post_hook="{{ assortment_check_sales() }}") }}

{#- The post-hook's checks read these. #}
-- depends_on: {{ ref('assortment', 'stg_assortment__products') }}
-- depends_on: {{ ref('assortment', 'stg_assortment__purchases') }}

{% set lines = ref('assortment', 'stg_assortment__lines') %}

select
    history_start,
    history_end,
    grain,
    has_baskets,
    (select count(customer_id) > 0 from {{ lines }}) as has_customers,
    (select bool_or(on_promotion) from {{ lines }}) as has_promotions,
    (select count(*) > 0 from {{ ref('assortment', 'stg_assortment__listings') }}) as has_listings,
    (select count(*) > 0 from {{ ref('assortment', 'stg_assortment__traffic') }}) as has_traffic
from {{ ref('assortment', 'stg_assortment__dates') }}
where is_in_history
group by history_start, history_end, grain, has_baskets
