select * exclude (demand_variance, own_variance)  -- noqa: AM04
from {{ ref('assortment', 'int_assortment__demand') }}
{{ assortment_keep_other_categories() }}
