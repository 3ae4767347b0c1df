models:
  - name: int_assortment__sold_products
    description: >-
      One row for each shelf_key and product sold. `occasions` is how many independent purchases its sales are worth.

  - name: int_assortment__listed_products
    description: >-
      One row for each shelf_key and product with a listing, and the stretches in which it had none.

  - name: int_assortment__product_lives
    description: >-
      One row for each category_key and product: the weeks from its launch to its end in the chain, and its totals.

  - name: int_assortment__sales_gaps
    description: >-
      One row for each stretch of weeks in which a product with no listing is inferred to have left a shelf.

  - name: int_assortment__unsold_products
    description: >-
      One row for each shelf_key and product that it neither sold nor lists, but might have been expected to sell,
      with the chance that it was not in the range.

  - name: int_assortment__range_changes
    description: >-
      One row for each time that a product goes missing from a shelf (`step` above 0) or comes back, `elapsed` of the
      way through `week`. Sums over listed weeks need only these rows, not a grid of products and weeks.

  - name: int_assortment__shelf_pull
    description: >-
      One row for each fitted shelf_key and week. `coverage` is the sum of the listed products' shares, and `pull` is
      units over coverage.

  - name: int_assortment__store_products
    description: >-
      One row for each shelf_key and product that is sold, listed or in unsold_products: its units, and the visits,
      baskets and pull of the time in which it was listed.
