# A simulated dairy chain, in the form of the package's input tables. Built only when no sales are given.
models:
  - name: demo_assortment__products
    description: >-
      The catalogue. One row a product.
  - name: demo_assortment__stores
    description: >-
      One row a store.
  - name: demo_assortment__shelves
    description: >-
      Chiller space in litres. One row for each store and category.
  - name: demo_assortment__rules
    description: >-
      One row a rule.
  - name: demo_assortment__what_if
    description: >-
      One row for each product of a what-if range.
  - name: demo_assortment__traffic
    description: >-
      Simulated footfall. One row for each store and day.
  - name: demo_assortment__listings
    description: >-
      Simulated ranges, reviewed three times. One row for each store, product and spell between reviews.
  - name: demo_assortment__choices
    description: >-
      The simulation's truth, never read by the estimates: what shoppers want and what they find. One row for each store,
      week and product, for the history and the 13 weeks after it. regular_per_million is how many visits in a million have
      the product as their first choice at regular prices, and per_million is the same with that week's promotions.
  - name: demo_assortment__sales
    description: >-
      Simulated receipt lines, the same on every machine. One row for each store, day, basket and product.
