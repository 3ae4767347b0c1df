models:
  - name: assortment__space_curve
    description: What more or less space is worth. One row for each shelf and capacity at which a plan was found.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category, capacity_share]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: capacity
        data_type: double
        description: Space, in the unit of unit_space.
      - name: capacity_share
        data_type: double
        description: That space as a share of the shelf's own; 1 is the recommended plan.
      - name: expected_profit
        data_type: double
        description: >-
          Expected profit a period of the best plan found for that space. A range shared by several stores stays as it
          is, and only the units change.
      - name: products
        data_type: bigint
        description: Products in that plan.
