select * replace (coalesce(range_name, 'what-if') as range_name) from ({{ assortment_input('what_if') }})
