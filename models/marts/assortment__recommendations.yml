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
        description: Whole facings that hold the units. Without units_per_facing, a facing holds one.
      - name: space_used
        data_type: double
        description: Space that the facings take, in the unit of unit_space.
      - name: expected_sales
        data_type: double
        description: Units expected to sell, to first-choice and substituting shoppers.
      - name: expected_profit
        data_type: double
        description: Margin on the expected sales, less the cost of storage and waste.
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
        description: For a drop, the profit on those units, less storage and waste. Otherwise null.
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
      - name: price
        data_type: double
        description: The regular price. Null where the category has no prices, as is every revenue.
      - name: recent_sales
        data_type: double
        description: Units that the store sold, as a period's mean over the last 13 weeks.
      - name: expected_revenue
        data_type: double
        description: expected_sales at the regular price.
      - name: expected_sales_low
        data_type: double
        description: The lower end of a 90% interval for expected_sales. It is for the mean, and not for one period.
      - name: expected_sales_high
        data_type: double
        description: The upper end of that interval.
      - name: expected_waste
        data_type: double
        description: Units expected to pass their shelf life unsold.
      - name: change_value
        data_type: double
        description: >-
          The add's or drop's part of the shelf's gain; each side of a swap has half of the swap's. Null for a keep, and
          where there is no gain to measure.
      - name: chance_of_gain
        data_type: double
        description: >-
          The chance that the change, or the swap that it is part of, raises profit, given the doubt about demand and
          substitution.
      - name: decision
        data_type: varchar
        description: >-
          `accept` or `reject`, from the decisions table.
      - name: note
        data_type: varchar
        description: The note beside that decision.
      - name: guard
        data_type: varchar
        description: The guard that decided the action, if profit alone would have taken another.
      - name: current_space
        data_type: double
        description: >-
          Space that it takes in the current range with its best units. Null for an add, as are the next three.
      - name: current_sales
        data_type: double
        description: Units expected to sell there.
      - name: current_revenue
        data_type: double
        description: Those at the regular price.
      - name: current_profit
        data_type: double
        description: The profit on them.
