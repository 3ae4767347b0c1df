models:
  - name: int_assortment__outcomes
    description: What each product sold in the weeks after an earlier fit.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__features
    description: The forecasts of the training fits and of the plan, with what was known then and what followed.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__product_features
    description: Each product's attributes and its mean share of a shelf.
    data_tests:
      - assortment_grain: {arguments: {columns: [product_number]}}
