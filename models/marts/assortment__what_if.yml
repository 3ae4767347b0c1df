models:
  - name: assortment__what_if
    description: >-
      Your own ranges beside the current and the recommended one. One row for each named range and shelf that it lists
      products for. Money is per period.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [range_name, store_id, category]}}
    columns:
      - name: range_name
        data_type: varchar
        description: The range's name in the what_if table.
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: products
        data_type: bigint
        description: Products in the range.
      - name: space_used
        data_type: double
        description: Space that it takes.
      - name: what_if_profit
        data_type: double
        description: Its expected profit, in the same space and under the same model. Null if it cannot fit.
      - name: current_profit
        data_type: double
        description: Expected profit of the current range.
      - name: recommended_profit
        data_type: double
        description: Expected profit of the plan.
      - name: obeys_rules
        data_type: boolean
        description: Whether it obeys the shelf's rules. It is valued either way.
      - name: message
        data_type: varchar
        description: Why it has no profit, or how its units were set.
