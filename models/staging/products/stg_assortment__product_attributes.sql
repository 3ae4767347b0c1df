with cells as (
    select
        product_id,
        unnest(map_keys(attributes)) as attribute,
        unnest(map_values(attributes)) as attribute_value
    from {{ ref('assortment', 'stg_assortment__catalogue') }}
)

select * from cells
where attribute_value is not null
