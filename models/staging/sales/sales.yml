models:
  - name: stg_assortment__lines
    description: >-
      One row for each sales line in the history, typed. `flaw` says why a line cannot be used. basket_id and
      customer_id are hashes of the user's ids. This is the only copy that is made of the sales.
  - name: stg_assortment__merged_lines
    description: One row for each store, day, basket and product that has several lines, with returns netted.
  - name: stg_assortment__netted_lines
    description: The lines, with those of one store, day, basket and product replaced by their sum.
  - name: stg_assortment__purchases
    description: >-
      One row for each store, day, basket and product, and one for each flawed line. `set_aside` says why a row is
      not planned on; `is_visit` whether it shows that a shopper came, as a line with no product does too.
  - name: stg_assortment__sales
    description: >-
      The purchases that are planned on. A return that its basket does not cancel is a negative row, so sums are net.
      For weekly and monthly totals, sale_date is the first day of the span.
  - name: stg_assortment__earlier_sales
    description: >-
      One row for each store, product and week (month, for monthly totals) of the four years before the history.
      sale_date is the span's first day; weeks are counted back from the history's last day.
  - name: stg_assortment__overlaps
    description: One row for each receipt (for totals, each store and date) of a file that another file also holds.
  - name: stg_assortment__shelf_sales
    description: One row for each store and category, with the units and revenue that are planned on.
  - name: stg_assortment__line_tallies
    description: The purchases of each store and category, totalled by how they are treated, in one pass.
