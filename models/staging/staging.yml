models:
  - name: stg_assortment__history
    description: >-
      One row. The first and last day of the history, its grain (basket, day, week or month) and what the inputs
      offer. It is replaced only when every input check has passed, and every mart descends from it.
  - name: stg_assortment__totals
    description: One row. What was read and what is planned on, as `assortment init` shows it before any plan.
