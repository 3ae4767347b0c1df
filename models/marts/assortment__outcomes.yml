models:
  - name: assortment__outcomes
    description: >-
      Each past plan beside later sales: which changes the stores made, what those promised, and what the stores gained
      against similar ones that did not change. One row for each run and category that it planned, if
      assortment_keep_history is on. Runs can share weeks and changes, so do not add them up.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, category]}}
    columns:
      - name: run_id
        data_type: varchar
        description: The dbt invocation. Its plan includes the shelves that it kept from earlier runs on the same sales.
      - name: solved_at
        data_type: timestamp
        description: When that run started, in UTC.
      - name: category
        data_type: varchar
        description: The category.
      - name: objective
        data_type: varchar
        description: What the gains are counted in. `profit`, `revenue` or `units`.
      - name: period_days
        data_type: double
        description: The days that the gains are for, as in the plan.
      - name: plan_start
        data_type: date
        description: The first day that the plan was for; the day of the run, if that was not stored.
      - name: plan_end
        data_type: date
        description: The last day that the plan was for. Later sales are not read.
      - name: is_replaced
        data_type: boolean
        description: True if the category's next run planned from the same sales, as during a review.
      - name: status
        data_type: varchar
        description: >-
          `measured`; or why there is no figure: `no_changes`, `too_few_weeks`, `not_made` or `no_controls`.
      - name: changes_recommended
        data_type: bigint
        description: Adds and drops, over all stores.
      - name: changes_made
        data_type: bigint
        description: >-
          Those that stood in the plan's last week with sales, by listings or sales. Null if the history does not reach
          to both sides of the plan.
      - name: changes_unclear
        data_type: bigint
        description: >-
          Drops that are not counted as made, because the product sells too slowly for its silence to show it.
      - name: promised_gain
        data_type: double
        description: The sum of change_value over the changes made. Null if the plan was stored without it.
      - name: promised_gain_compared
        data_type: double
        description: The part of that in the changed stores compared, which is what measured_gain answers to.
      - name: measured_gain
        data_type: double
        description: >-
          What the changed stores earned together, less what they would have earned by growing as their controls did. At
          the prices paid, before storage cost and waste.
      - name: measured_gain_low
        data_type: double
        description: The lower end of its 90% interval.
      - name: measured_gain_high
        data_type: double
        description: The upper end of its 90% interval.
      - name: changed_stores
        data_type: bigint
        description: >-
          Stores fit to compare that made over a quarter of their changes. Null unless `measured` or `no_controls`.
      - name: control_stores
        data_type: bigint
        description: Stores fit to compare that did not. Null likewise.
      - name: before_start
        data_type: date
        description: The first day compared before the plan. The four dates are null unless `measured`.
      - name: before_end
        data_type: date
        description: The last day compared before the plan.
      - name: after_start
        data_type: date
        description: The first day compared after the stores changed.
      - name: after_end
        data_type: date
        description: The last day compared after the stores changed.
      - name: message
        data_type: varchar
        description: What was found, and whatever qualifies it.
