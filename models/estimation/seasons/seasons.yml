models:
  - name: int_assortment__product_months
    description: The chain's sales and their trend in each month, for products with a year behind them.
    data_tests:
      - assortment_grain: {arguments: {columns: [category_key, product_number, months_ago]}}
  - name: int_assortment__seasons
    description: Each product's season in every month of the year, and in the plan's weeks.
    data_tests:
      - assortment_grain: {arguments: {columns: [category_key, product_number]}}
