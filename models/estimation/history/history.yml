models:
  - name: int_assortment__calendar
    description: Each day of the history, with its week.
    data_tests:
      - assortment_grain: {arguments: {columns: [sale_date]}}
  - name: int_assortment__trading_days
    description: Each store's receipts and units a day, and whether it was open.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_number, sale_date]}}
  - name: int_assortment__store_days
    description: >-
      The same with its visits: counted, from baskets, or a proxy.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_number, sale_date]}}
  - name: int_assortment__weekly_sales
    description: The sales by the week, earlier years included. Weeks with no sale have no row.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_number, product_number, week]}}
  - name: int_assortment__listing_spans
    description: The listings as spans that do not overlap, in fractions of weeks.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_number, product_number, starts_at]}}
  - name: int_assortment__stock_weeks
    description: The share of a week that a product was in stock, from `stock` or from its silent days.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_number, product_number, week]}}
  - name: int_assortment__fits
    description: >-
      The plan's fit on the whole history, and the earlier ones that the backtest and machine learning judge by later
      weeks.
    data_tests:
      - assortment_grain: {arguments: {columns: [fit]}}
  - name: int_assortment__fit_stores
    description: The stores of each fit.
    data_tests:
      - assortment_grain: {arguments: {columns: [store_key]}}
  - name: int_assortment__fit_shelves
    description: The shelves of each fit, and whether they sell enough to be fitted.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key]}}
  - name: int_assortment__promotions
    description: Each week in which a store sold a product on promotion or at a cut price, with its lift.
    data_tests:
      - assortment_grain: {arguments: {columns: [shelf_key, product_number, week]}}
  - name: int_assortment__fit_sales
    description: The weekly sales that each fit may see, with promotions' lifts taken out.
