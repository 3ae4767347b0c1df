# Worked by hand. They test the package's own SQL, so a user's `dbt build` leaves them out.
unit_tests:
  - name: assortment__a_day_that_closes_empty_counts_in_part
    description: >-
      Product 1 runs down on the third day: 2.5 days of 7. Product 2 is delivered and sold out daily: 0.5 + 6 × 0.8.
      Product 3 has one row, for a day with 30% in stock: 6.3.
    model: int_assortment__stock_weeks
    config: &own_project
      enabled: "{{ project_name == 'assortment' }}"
    given:
      - input: ref('assortment', 'int_assortment__calendar')
        format: sql
        rows: select date '2025-01-06' + day::int as sale_date, 0 as week, 1::bigint << day as day_bit from range(7) t(day)
      - input: ref('assortment', 'int_assortment__store_days')
        format: sql
        rows: select 'S' as store_id, 1 as store_number, 0 as week, 9 as receipts from range(7)
      - input: ref('assortment', 'int_assortment__catalogue')
        format: sql
        rows: select unnest(['1', '2', '3']) as product_id, unnest([1, 2, 3]) as product_number
      - input: ref('assortment', 'int_assortment__weekly_sales')
        format: sql
        rows: >-
          select 1 as store_number, unnest([1, 2]) as product_number, 0 as week, 20 as purchases,
          unnest([7, 127])::bigint as days_sold
      - input: ref('assortment', 'stg_assortment__stock')
        format: sql
        rows: >-
          select 'S' as store_id, product::text as product_id, date '2025-01-06' + day::int as stock_date,
          if(product = 1 and day < 2, 5, 0) as on_hand, null::double as in_stock
          from range(7) t(day), range(1, 3) u(product)
          union all select 'S', '3', date '2025-01-08', null, 0.3
    expect:
      rows:
        - {product_number: 1, in_stock: 0.357143}
        - {product_number: 2, in_stock: 0.757143}
        - {product_number: 3, in_stock: 0.9}

  - name: assortment__a_price_that_comes_back_was_a_promotion
    description: >-
      Product 1 is a fifth off in week 10, and sells 30 for its usual 10. The prior lift is 0.8⁻² = 1.5625, and each of
      three levels multiplies it by (30 + 20) / (10 × lift + 20). Product 2 is a quarter off for good from week 7.
    model: int_assortment__promotions
    config: *own_project
    given:
      - input: ref('assortment', 'int_assortment__fits')
        format: sql
        rows: select 7 as week_days
      - input: ref('assortment', 'int_assortment__fit_shelves')
        format: sql
        rows: >-
          select 'plan' as fit, 1 as shelf_key, 1 as category_key, 1 as store_number, 1 as category_number,
          19 as last_week, true as is_fitted
      - input: ref('assortment', 'int_assortment__stock_weeks')
        rows: []
      - input: ref('assortment', 'int_assortment__weekly_sales')
        format: sql
        rows: >-
          select 1 as store_number, 1 as category_number, product as product_number, week, false as is_flagged,
          if(product = 1 and week = 10, 30, 10)::double as units,
          case when units = 30 then 1.6 when product = 2 and week >= 7 then 1.5 else 2 end::double as price_paid
          from range(20) t(week), range(1, 3) u(product)
    expect:
      rows:
        - {product_number: 1, week: 10, lift: 2.833182}

  - name: assortment__delta_is_estimated_only_from_firm_and_possible_evidence
    description: >-
      The firm estimate has a variance of 0.0001 + 0.05², and the prior's log slope of 0.2 / 0.5 − 0.8 / 0.5 moves it by
      −0.003. Only an estimate is used to correct the past.
    model: int_assortment__deltas
    config: *own_project
    overrides:
      vars: {assortment_delta: {Given: 0.9}}
    given:
      - input: ref('assortment', 'int_assortment__fit_shelves')
        format: sql
        rows: >-
          select 'plan' as fit, 1 as store_key, unnest(['Firm', 'Vague', 'Impossible', 'Given']) as category,
          unnest([1, 2, 3, 4]) as category_key
      - input: ref('assortment', 'int_assortment__store_clusters')
        format: sql
        rows: select 1 as store_key, '1' as cluster_id, 1 as cluster_key
      - input: ref('assortment', 'int_assortment__delta_evidence')
        format: sql
        rows: >-
          select unnest([1, 2, 3]) as category_key, null::int as cluster_key, 'range' as evidence,
          unnest([0.5, 0.9, -0.5])::double as estimate, unnest([0.0001, 0.09, 0.0001])::double as variance,
          0.0 as sampling_variance
    expect:
      rows:
        - {category: Firm, delta: 0.497, delta_source: estimated, past_delta: 0.497}
        - {category: Vague, delta: 0.4, delta_source: prior, past_delta: 0}
        - {category: Impossible, delta: 0.4, delta_source: prior, past_delta: 0}
        - {category: Given, delta: 0.9, delta_source: given, past_delta: 0}

  - name: assortment__a_store_leans_on_its_peers_by_its_evidence
    description: >-
      Peers sell 10 a week, and stores differ with a variance of 0.25. The store sold 76 in four weeks, so its rate is
      10 × (1 + 0.25 × 76) / (1 + 0.25 × 40) = 200 / 11. Its product's trend of 1.1 and season of 0.5 make that 10.
    model: int_assortment__forecasts
    config: *own_project
    given:
      - input: ref('assortment', 'int_assortment__tastes')
        rows: [{shelf_key: 1, category_key: 1, product_number: 1, prior_rate: 10, prior_variance: 0}]
      - input: ref('assortment', 'int_assortment__offers')
        rows: [{shelf_key: 1, category_key: 1, product_number: 1, was_carried: true, is_carried: true}]
      - input: ref('assortment', 'int_assortment__chain_products')
        rows: [{fit: plan, category_key: 1, product_number: 1, carriers: 5, has_stopped: false, is_unsold: false}]
      - input: ref('assortment', 'int_assortment__store_evidence')
        format: sql
        rows: >-
          select 1 as shelf_key, 1 as category_key, 1 as product_number, 1 as noise, 76 as units, 4 as exposure,
          76 as recent_units, 4 as recent_exposure, 0 as earlier_units, 0 as earlier_exposure
      - input: ref('assortment', 'int_assortment__store_variances')
        format: sql
        rows: select 1 as category_key, 0.25::double as store_variance, 0::double as store_drift
      - input: ref('assortment', 'int_assortment__trends')
        rows: [{kind: product, category_key: 1, member: 1, trend: 1.1, drift_variance: 0, sampling_variance: 0}]
      - input: ref('assortment', 'int_assortment__seasons')
        format: sql
        rows: select 1 as category_key, 1 as product_number, 0.5::double as plan_season, 0::double as season_variance
      - input: ref('assortment', 'int_assortment__group_shares')
        rows: []
      - input: ref('assortment', 'int_assortment__shelf_switching')
        format: sql
        rows: select 0 as shelf_key, 0.0 as past_delta, [1.0]::double[] as strengths
    expect:
      rows:
        - {forecast: 10, demand_source: store}
