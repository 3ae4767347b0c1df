models:
  - name: int_assortment__rules
    description: One row for each rule and category that it binds, with the products that it names there.
    data_tests:
      - assortment_grain: {arguments: {columns: [rule_number, category]}}
  - name: int_assortment__shelf_rules
    description: Those rules, with the decisions and the discontinued products as rules of their stores.
  - name: int_assortment__recent_sales
    description: One row for each store and product sold in the last 13 weeks, with a period's mean takings.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id]}}
  - name: int_assortment__categories
    description: One row for each chosen category, with all that its shelves share as lists.
    data_tests:
      - assortment_grain: {arguments: {columns: [category]}}
  - name: int_assortment__shelves
    description: One row for each store and chosen category with sales, numbered in the order of solving.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category]}}
  - name: int_assortment__candidates
    description: One row for each shelf to plan and product that its shoppers want or that the user names.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_number, product_id]}}
