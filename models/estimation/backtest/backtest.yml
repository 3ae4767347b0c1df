models:
  - name: int_assortment__backtest_ranges
    description: >-
      One row for each product of a backtested shelf: its demand from the earlier weeks, and the visits of the test
      weeks on which it was listed.

  - name: int_assortment__backtest_forecasts
    description: >-
      One row for each product listed in a backtested shelf's test weeks: actual units and both forecasts.
