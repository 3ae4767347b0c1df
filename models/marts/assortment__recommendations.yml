models:
  - name: assortment__recommendations
    description: >-
      What to carry. One row for each store and product that is carried now or recommended, on shelves that have a plan.
      Money and units are per period.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: cluster_id
        data_type: varchar
        description: The store's cluster.
      - name: category
        data_type: varchar
        description: The category.
      - name: product_id
        data_type: varchar
        description: The product.
      - name: product_name
        data_type: varchar
        description: The product's name.
      - name: segment
        data_type: varchar
        description: The product's segment.
      - name: brand
        data_type: varchar
        description: The product's brand.
      - name: action
        data_type: varchar
        description: "`keep`, `add` or `drop`."
      - name: units
        data_type: bigint
        description: Units on the shelf after each refill; 0 for a drop.
      - name: facings
        data_type: bigint
        description: Units divided by units_per_facing, rounded up.
      - name: space_used
        data_type: double
        description: Space that the units take, in the unit of unit_space.
      - name: expected_sales
        data_type: double
        description: Units expected to sell, to first-choice and substituting shoppers.
      - name: expected_profit
        data_type: double
        description: Margin on the expected sales, less storage cost.
      - name: expected_lost_sales
        data_type: double
        description: Demand for this product from shoppers who leave with nothing, because it is sold out or dropped.
      - name: fill_rate
        data_type: double
        description: Share of the requests for this product that are served from stock. Null for a drop.
      - name: dropped_sales
        data_type: double
        description: For a drop, the units that it sells in the current range when kept in stock. Otherwise null.
      - name: dropped_profit
        data_type: double
        description: For a drop, the profit on those units, less storage cost. Otherwise null.
      - name: incrementality
        data_type: double
        description: >-
          Share of the product's sales that the shelf would lose without it; the rest would move to the other
          recommended products.
      - name: incremental_profit
        data_type: double
        description: >-
          The product's profit less the margin that the other recommended products would win back without it. For a
          drop, what it adds when kept in stock.
      - name: holds_across_delta
        data_type: boolean
        description: >-
          True if the add or drop is also made at both ends of the substitution rate's 90% interval. Null for a keep, or
          when `sensitivity` is skipped.
      - name: reason
        data_type: varchar
        description: Why, in plain words and figures.
      - name: run_id
        data_type: varchar
        description: >-
          The dbt invocation that solved the shelf. An unchanged shelf keeps the id of the run that solved it.
      - name: solved_at
        data_type: timestamp
        description: When that run started, in UTC.
