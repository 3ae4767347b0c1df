models:
  - name: int_assortment__shelf_weeks
    description: Each week of a shelf's life, with its visits and its clock for judging silences.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, week]}}
  - name: int_assortment__sold_products
    description: When and how often each store sold each product.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__product_lives
    description: The weeks in which the chain sold each product, and whether it has stopped.
    data_tests:
      - assortment_grain: {arguments: {columns: [category_key, product_number]}}
  - name: int_assortment__sales_gaps
    description: The silences that chance cannot explain.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number, from_week]}}
  - name: int_assortment__product_weeks
    description: >-
      Each week that a product was in a store's range, sold or not. `exposure` is the week's open, listed and in-stock
      time, times the season; units are at the regular price.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number, week]}}
  - name: int_assortment__store_products
    description: The totals of those weeks, with a rough fit of shelf sizes and product shares.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
  - name: int_assortment__chain_products
    description: What the chain knows of each product of the catalogue, and whether it can be an add.
    data_tests:
      - assortment_grain: {arguments: {columns: [category_key, product_number]}}
  - name: int_assortment__offers
    description: The products that each shelf gets a forecast for, and which are candidates.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number]}}
