models:
  - name: assortment__scorecard
    description: >-
      The range now and as planned, over all stores. One row for each category, and for each of its brands, segments
      and price tiers; each attribute's rows add up to `all`. Listings count every shelf with a plan. The other figures
      leave out, on both sides, a shelf whose current range cannot be valued, as the gain does, and are null if no shelf
      is left. Money and units are per period.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [category, attribute, attribute_value]}}
    columns:
      - name: category
        data_type: varchar
        description: The category.
      - name: attribute
        data_type: varchar
        description: "`all`, `brand`, `segment` or `price_tier`."
      - name: attribute_value
        data_type: varchar
        description: >-
          `all`, the brand, the segment, or the tier: `middle` within about a quarter of the category's typical price
          (the geometric mean), `low` below and `high` above. Products that lack one are under `(no brand)`,
          `(no segment)` or `(no price)`.
      - name: listings_now
        data_type: bigint
        description: Products carried now, summed over stores.
      - name: listings_planned
        data_type: bigint
        description: Products in the plans, summed over stores.
      - name: space_now
        data_type: double
        description: Space that the current ranges take with their best units, in the unit of unit_space.
      - name: space_planned
        data_type: double
        description: Space that the plans take.
      - name: sales_now
        data_type: double
        description: Units that the current ranges are expected to sell.
      - name: sales_planned
        data_type: double
        description: Units that the plans are expected to sell.
      - name: revenue_now
        data_type: double
        description: Expected revenue of the current ranges. Null where the category has no prices.
      - name: revenue_planned
        data_type: double
        description: Expected revenue of the plans.
      - name: profit_now
        data_type: double
        description: Expected profit of the current ranges, or whatever else the summary's `objective` names.
      - name: profit_planned
        data_type: double
        description: The same for the plans.
      - name: lowest_price
        data_type: double
        description: The price of the row's cheapest product.
      - name: highest_price
        data_type: double
        description: The price of its dearest.

unit_tests:
  - name: assortment__a_shelf_without_a_gain_counts_only_in_the_listings
    description: >-
      Store S swaps product 1 for 3, and keeps 2. Store T's range cannot be valued; it drops 1 and keeps 2. The prices
      1, 2 and 4 lie about a typical 2. Product 3 has no brand, and only product 1 a segment.
    model: assortment__scorecard
    config:
      enabled: "{{ project_name == 'assortment' }}"
    overrides:
      vars: {assortment_categories: null}
    given:
      - input: ref('assortment', 'stg_assortment__products')
        format: sql
        rows: >-
          select unnest(['1', '2', '3']) as product_id, unnest([1, 2, 4]) as price, 'Tea' as category, true as is_priced
      - input: ref('assortment', 'assortment__summary')
        format: sql
        rows: >-
          select unnest(['S', 'T']) as store_id, unnest([3, null]) as gain, unnest([22, null]) as current_revenue,
          'Tea' as category
      - input: ref('assortment', 'assortment__recommendations')
        format: sql
        rows: >-
          select *, 'Tea' as category from (values
          ('S', '1', 'A', 'Green', 'drop', 5, 0, 10, 0, 10, 0, 1, 0),
          ('S', '2', 'A', null, 'keep', 7, 8, 6, 7, 12, 14, 3, 4),
          ('S', '3', null, null, 'add', null, 4, null, 2, null, 8, null, 3),
          ('T', '1', 'A', 'Green', 'drop', null, 0, null, 0, null, 0, null, 0),
          ('T', '2', 'A', null, 'keep', null, 50, null, 50, null, 100, null, 25)
          ) t(store_id, product_id, brand, segment, action, current_space, space_used, current_sales, expected_sales,
          current_revenue, expected_revenue, current_profit, expected_profit)
    expect:
      format: csv
      rows: |
        attribute,attribute_value,listings_now,listings_planned,space_now,space_planned,sales_planned,revenue_now,profit_planned
        all,all,4,3,12,12,9,22,7
        brand,A,4,2,12,8,7,22,4
        brand,(no brand),0,1,0,4,2,0,3
        segment,Green,2,0,5,0,0,10,0
        segment,(no segment),2,3,7,12,9,12,7
        price_tier,low,2,0,5,0,0,10,0
        price_tier,middle,2,2,7,8,7,12,4
        price_tier,high,0,1,0,4,2,0,3
