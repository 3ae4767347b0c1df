select * from {{ ref('assortment', 'int_assortment__demand') }}  -- noqa: AM04
{{ assortment_keep_other_categories() }}
