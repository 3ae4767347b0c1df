models:
  - name: int_assortment__decisions
    description: >-
      One row for each shelf and product that a decision or a note reaches. `outcome` is `carry` or `not_carry`, or null
      if the row is undecided or `overruled_by` a rule or by `is_discontinued`.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id]}}
  - name: int_assortment__decision_issues
    description: The decisions that are not applied as they were given, each by name.
