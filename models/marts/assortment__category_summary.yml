models:
  - name: assortment__category_summary
    description: The chain at a glance. One row a category. Money and units are per period.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [category]}}
    columns:
      - name: category
        data_type: varchar
        description: The category.
      - name: objective
        data_type: varchar
        description: "`profit`; `revenue` where the category has no costs; or `units` where it has no prices. Every profit column holds it."
      - name: shelves
        data_type: bigint
        description: Stores that sell the category.
      - name: shelves_planned
        data_type: bigint
        description: Of those, shelves with a plan.
      - name: shelves_compared
        data_type: bigint
        description: Of those, shelves whose current range fits, so that there is a gain to measure.
      - name: products_added
        data_type: bigint
        description: Adds, summed over stores.
      - name: products_dropped
        data_type: bigint
        description: Drops, summed over stores.
      - name: changes_that_hold
        data_type: bigint
        description: >-
          Adds and drops that hold across the substitution rate's interval. Null when `sensitivity` is skipped.
      - name: current_profit
        data_type: double
        description: Expected profit of the current ranges, on the compared shelves.
      - name: expected_profit
        data_type: double
        description: Expected profit of the plans, on the compared shelves.
      - name: gain
        data_type: double
        description: expected_profit less current_profit.
      - name: gain_share
        data_type: double
        description: The gain as a share of current_profit. Null unless that is positive.
      - name: expected_lost_sales
        data_type: double
        description: Demand from shoppers who leave with nothing, on the planned shelves.
      - name: rule_cost
        data_type: double
        description: Profit given up to obey the rules.
      - name: actual_sales
        data_type: double
        description: The sum of the summary's actual_sales, on the compared shelves.
      - name: actual_revenue
        data_type: double
        description: The sum of the summary's actual_revenue, on the compared shelves.
      - name: actual_profit
        data_type: double
        description: The sum of the summary's actual_profit, on the compared shelves.
      - name: current_sales
        data_type: double
        description: The sum of the summary's current_sales, on the compared shelves.
      - name: current_revenue
        data_type: double
        description: The sum of the summary's current_revenue, on the compared shelves.
      - name: expected_sales
        data_type: double
        description: The sum of the summary's expected_sales, on the compared shelves.
      - name: expected_revenue
        data_type: double
        description: The sum of the summary's expected_revenue, on the compared shelves.
      - name: expected_waste
        data_type: double
        description: The sum of the summary's expected_waste, on the compared shelves.
      - name: guard_cost
        data_type: double
        description: Profit given up to keep the guards.
      - name: decision_cost
        data_type: double
        description: Profit given up to honour the decisions.
