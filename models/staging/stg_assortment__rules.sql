select row_number() over () as rule_number, * from ({{ assortment_input('rules') }})
