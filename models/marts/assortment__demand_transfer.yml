models:
  - name: assortment__demand_transfer
    description: >-
      Where the shoppers of a dropped product go. One row for each store, dropped product and destination; a product's
      rows add up to its first-choice demand in a period.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, from_product_id, to_product_id, destination]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: from_product_id
        data_type: varchar
        description: The dropped product.
      - name: to_product_id
        data_type: varchar
        description: The product bought instead. Null unless the destination is `product`.
      - name: destination
        data_type: varchar
        description: "`product` (the three largest), `other` (all the remaining products together) or `lost`."
      - name: units
        data_type: double
        description: Units a period.
