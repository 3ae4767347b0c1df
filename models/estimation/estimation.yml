models:
  - name: int_assortment__range_issues
    description: Findings on closures, listings, gaps and stock.
  - name: int_assortment__product_issues
    description: Findings on seasons, and on new and discontinued products.
  - name: int_assortment__assumption_issues
    description: Findings on what was assumed.
  - name: int_assortment__estimation_issues
    description: The findings that occur, for assortment__data_issues.
    data_tests:
      - assortment_grain: {arguments: {columns: [issue]}}
