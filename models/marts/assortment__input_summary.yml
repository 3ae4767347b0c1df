models:
  - name: assortment__input_summary
    description: One row. What was read, and how much of it the plans cover.
    config:
      contract: {enforced: true}
    columns:
      - name: layout
        data_type: varchar
        description: The layout that the sales were recognised as, or `none`.
      - name: grain
        data_type: varchar
        description: "What a row of the sales is: `basket` (a receipt's line), `day`, `week` or `month`."
      - name: first_date
        data_type: date
        description: The first day of the history.
      - name: last_date
        data_type: date
        description: Its last day.
      - name: revenue_read
        data_type: double
        description: The revenue of every line that was read, whatever its date. Null if the inputs hold no money.
      - name: revenue_used
        data_type: double
        description: The revenue of the history, less the lines that assortment__data_issues says were set aside.
      - name: revenue_planned
        data_type: double
        description: The part of revenue_used that was taken on shelves with a plan.
      - name: units_used
        data_type: double
        description: The units of the history, less the lines that were set aside.
      - name: units_planned
        data_type: double
        description: The part of units_used that was sold on shelves with a plan.
