models:
  - name: assortment__summary
    description: How each shelf fares. One row for each store and category with sales. Money and units are per period.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category]}}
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
      - name: status
        data_type: varchar
        description: >-
          `optimal` (proven), `feasible`, `infeasible` (proven), `skipped` or `failed`. Only the first two have a plan.
      - name: message
        data_type: varchar
        description: Why there is no plan, or what a reader of the plan should know.
      - name: objective
        data_type: varchar
        description: "`profit`; `revenue` where the category has no costs; or `units` where it has no prices. Every profit column holds it."
      - name: model
        data_type: varchar
        description: The model that valued the plan.
      - name: method
        data_type: varchar
        description: The method that found it.
      - name: plan_by
        data_type: varchar
        description: "The stores that share one range: `store`, `cluster` or `chain`."
      - name: period_days
        data_type: double
        description: Days in a period.
      - name: capacity
        data_type: double
        description: Space on the shelf, in the unit of unit_space.
      - name: capacity_source
        data_type: varchar
        description: "`given` in the shelves table, or `current_range`: the space that the current range needs."
      - name: space_used
        data_type: double
        description: Space that the plan takes.
      - name: products_now
        data_type: bigint
        description: Products carried now.
      - name: products_recommended
        data_type: bigint
        description: Products in the plan.
      - name: products_added
        data_type: bigint
        description: Products to add.
      - name: products_dropped
        data_type: bigint
        description: Products to drop.
      - name: current_profit
        data_type: double
        description: >-
          Expected profit of the current range with its best units, in the same space and under the same model and
          guards. Null if that range cannot fit.
      - name: expected_profit
        data_type: double
        description: Expected profit of the plan.
      - name: gain
        data_type: double
        description: >-
          expected_profit less current_profit: the gain from the range alone. Negative only where a rule, a decision,
          a guard, a shared range or risk aversion costs profit.
      - name: upper_bound
        data_type: double
        description: No plan within the same limits, and with no more changes, can earn more. Null unless proven.
      - name: gap
        data_type: double
        description: >-
          Distance from the plan to the bound, as a share of the bound. Null unless proven. A loose bound widens it, so
          it is a ceiling on the shortfall and not an estimate.
      - name: expected_sales
        data_type: double
        description: Units expected to sell.
      - name: expected_lost_sales
        data_type: double
        description: >-
          Demand from shoppers who leave with nothing, including demand for products that the store has never carried.
      - name: fill_rate
        data_type: double
        description: Share of the requests for carried products that are served from stock.
      - name: rule_cost
        data_type: double
        description: Profit given up to obey all the rules. Null when there is no rule, or `rule_costs` is skipped.
      - name: delta
        data_type: double
        description: The substitution rate that the plan used.
      - name: delta_source
        data_type: varchar
        description: "`estimated`, `prior` or `given`."
      - name: assumptions
        data_type: varchar
        description: The defaults and priors behind this plan.
      - name: solve_seconds
        data_type: double
        description: Time spent on the plan, without its explanations.
      - name: run_id
        data_type: varchar
        description: >-
          The dbt invocation that solved the shelf. An unchanged shelf keeps the id of the run that solved it.
      - name: solved_at
        data_type: timestamp
        description: When that run started, in UTC.
      - name: refill_days
        data_type: double
        description: Days between refills; period_days unless the shelves table gives them.
      - name: change_cost
        data_type: double
        description: What each add and drop had to earn. It is not taken off any profit.
      - name: actual_sales
        data_type: double
        description: Units sold, as a period's mean over the last 13 weeks, promotions and all.
      - name: actual_revenue
        data_type: double
        description: What was paid for them. Null where the category has no prices, as is every revenue.
      - name: actual_profit
        data_type: double
        description: That, less their cost. Storage and waste are not taken off.
      - name: current_sales
        data_type: double
        description: Units expected to sell with the current range, as for current_profit.
      - name: current_revenue
        data_type: double
        description: Those at regular prices.
      - name: expected_revenue
        data_type: double
        description: expected_sales at regular prices.
      - name: expected_waste
        data_type: double
        description: Units expected to pass their shelf life unsold.
      - name: guard_cost
        data_type: double
        description: Profit given up to keep the guards. Null when `rule_costs` is skipped.
      - name: decision_cost
        data_type: double
        description: Profit given up to honour the decisions. Null when `rule_costs` is skipped.
