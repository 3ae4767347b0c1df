{{ config(enabled=assortment_is_demo()) }}

select * from {{ assortment_demo_seed('shelves') }}
