models:
  - name: stg_assortment__store_days
    description: >-
      One row for each store, date and file in the whole of the sales, with its lines and revenue. Void and ignored
      lines have rows of their own.
  - name: stg_assortment__grain
    description: One row. Whether the sales are receipt lines, or daily, weekly or monthly totals.
  - name: stg_assortment__dates
    description: >-
      One row for each date in the sales, with the span that it stands for, and whether it is in the history or in the
      years before it.
  - name: stg_assortment__date_checks
    description: Findings on the sales' dates. Sales with no history to plan from stop the run here.
