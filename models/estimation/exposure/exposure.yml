models:
  - name: int_assortment__calendar
    description: >-
      One row a day of the history. `week` numbers the weeks from 0 (the months, for monthly totals), and `slot` the
      spans that one sales row covers.

  - name: int_assortment__catalogue
    description: >-
      One row a product, with the integer keys that the large tables join on.

  - name: int_assortment__trading_days
    description: >-
      One row for each store and day. `is_trading` is false on a day whose silence is no chance, and `is_open` is
      false in a closure of a week or more.

  - name: int_assortment__store_days
    description: >-
      One row for each store and day, with its visits. `day_starts_at` is the week's number plus the share of its
      visits that came before that day.

  - name: int_assortment__listing_spans
    description: >-
      One row for each store, product and stretch of listed days, without overlaps, on the scale of day_starts_at.

  - name: int_assortment__weekly_sales
    description: >-
      One row for each store, product and week with sales. Later models read this in place of the sales lines.

  - name: int_assortment__fit_stores
    description: >-
      One row for each fit and store. The fit `plan` has the whole history and `backtest` its earlier weeks.

  - name: int_assortment__store_weeks
    description: >-
      One row for each store_key and week of its fit, with its visits.

  - name: int_assortment__fit_shelves
    description: >-
      One row for each fit, store and category with sales. `is_fitted` is false where there are next to none.

  - name: int_assortment__promotion_lifts
    description: >-
      One row for each shelf_key and promoted product: how many times its usual units a promotion week sells.

  - name: int_assortment__base_sales
    description: >-
      One row for each shelf_key, product and listed week with sales. `base_units` has the promotion's lift taken out.

  - name: int_assortment__shelf_weeks
    description: >-
      One row for each shelf_key and week, with or without sales.
