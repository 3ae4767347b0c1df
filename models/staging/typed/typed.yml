models:
  - name: stg_assortment__typed_products
    description: The user's products, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_stores
    description: The user's stores, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_shelves
    description: The user's shelves, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_listings
    description: The user's listings, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_stock
    description: The user's stock, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_traffic
    description: The user's traffic, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_substitutions
    description: The user's substitutions, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_rules
    description: The user's rules, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_what_if
    description: The user's what_if, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_decisions
    description: The user's decisions, typed, with why a row is `set_aside`, and the `fault` that stops the run.
  - name: stg_assortment__typed_sales
    description: Every line of the user's sales, typed. basket_id and customer_id are hashes of the user's ids.
  - name: stg_assortment__table_checks
    description: Findings in every table but the sales. A fault, or two rows that disagree, stops the run here.
