models:
  - name: int_assortment__week_dates
    description: The first and last day of each week of the history; of each month, for monthly totals.
  - name: int_assortment__range_spans
    description: >-
      Each unbroken stretch of weeks in which a store had a product in its range, and the part of it that listings or
      sales bear out.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id, in_range_from]}}
  - name: int_assortment__shelf_earnings
    description: What each shelf earned in each week at the prices paid, and the days that its store was open.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category, first_day]}}
  - name: int_assortment__past_plans
    description: >-
      Each stored run's plan for a category, dated in the time of the sales. It was made from those up to planned_after,
      and is judged by those up to read_to.
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, category]}}
  - name: int_assortment__past_shelves
    description: The stores of each past plan, and the run that solved each one's shelf.
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, category, store_id]}}
  - name: int_assortment__changes_made
    description: How many of a past plan's changes each store made and when, and how much else it changed.
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, category, store_id]}}
  - name: int_assortment__compared_stores
    description: >-
      The same stores as changed ones and controls, with their earnings a day before and after, and whether they are
      fit to compare.
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, category, store_id]}}
  - name: int_assortment__measured_gains
    description: The changed stores' gain a day over their controls' growth, and half the width of its 90% interval.
    data_tests:
      - assortment_grain: {arguments: {columns: [run_id, category]}}
