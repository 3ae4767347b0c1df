models:
  - name: int_assortment__corrections
    description: >-
      The SQL's forecasts as boosted trees correct them, where those did better on held-out weeks. One row for each shelf
      and product, and one with no keys that holds the trials.
  - name: int_assortment__new_products
    description: >-
      The share of a shelf that each never-sold product should take. One row for each, and one with no key that holds
      the trials.
