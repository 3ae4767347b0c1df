models:
  - name: stg_assortment__stores
    description: One row for each store with sales, with the categories that it sells and the user's own cluster.
  - name: stg_assortment__store_features
    description: One row for each store and column of the user's own, with a number or a text.
  - name: stg_assortment__shelves
    description: One row for each store and category with a given capacity or refill_days. A null store_id means every store.
  - name: stg_assortment__listings
    description: One row for each stretch in which a store listed a product. A null date leaves that end open.
  - name: stg_assortment__traffic
    description: One row for each store and date, with its visits.
  - name: stg_assortment__substitutions
    description: One row for each ordered pair of products for which the user gives a rate.
  - name: stg_assortment__rules
    description: One row for each rule, numbered in the order given.
  - name: stg_assortment__what_if
    description: One row for each range of the user's own, store and product. A null store_id means every store.
  - name: stg_assortment__stock
    description: The user's stock records within the history. `in_stock` is a share, with yes as 1 and no as 0.
  - name: stg_assortment__decisions
    description: >-
      One row for each add or drop with a decision or a note, and the outcome that it asks of a store that carries the
      product now, and of any other. A null store_id means every store.
