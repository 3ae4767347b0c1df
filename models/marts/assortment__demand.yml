models:
  - name: assortment__demand
    description: >-
      What shoppers want. One row for each store and product that the store has sold or lists, and for the others that
      the chain sells or marks as new, as far as there is evidence for a forecast.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, product_id]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: product_id
        data_type: varchar
        description: The product.
      - name: visits
        data_type: double
        description: >-
          The store's visits in a period, K. With neither baskets nor traffic, the units that it sells in a period.
      - name: gamma
        data_type: double
        description: >-
          Share of visits that bought the category, in the weeks when the product was listed. Null without baskets.
      - name: b
        data_type: double
        description: Share of those baskets that held the product. Null without baskets.
      - name: q
        data_type: double
        description: Net units in a basket that held the product. Null without baskets.
      - name: observed_demand
        data_type: double
        description: >-
          Net units sold a visit while listed, gamma × b × q, with promotions and substitution still in. Null if the
          store has neither sold nor listed the product.
      - name: demand
        data_type: double
        description: >-
          Units a visit wanted as a first choice in the plan's weeks, at the regular price and always in stock, which
          plans use. It includes what is diverted from products that are not candidates.
      - name: demand_se
        data_type: double
        description: Standard error of demand, for sampling, drift, season and δ.
      - name: demand_source
        data_type: varchar
        description: >-
          What weighs most in demand: `store` (its own sales), `cluster`, `chain`, or `attributes` for a product that
          has never sold. `observed` where the shelf sells too little to be estimated.
      - name: dispersion
        data_type: double
        description: Variance over mean of a period's demand at a given traffic; 1 when baskets hold one unit.
      - name: is_carried
        data_type: boolean
        description: In the store's range at the end of the history.
      - name: is_candidate
        data_type: boolean
        description: May be in a plan, because it is carried now or is a credible add, and is not discontinued.
      - name: season_factor
        data_type: double
        description: The plan's weeks over the mean of the year, as far as the season is known. It is part of demand.
      - name: is_season_unknown
        data_type: boolean
        description: The product began to sell in the last half year, and may be seasonal as well as new.
      - name: ml_factor
        data_type: double
        description: What machine learning multiplied the SQL's forecast by. It is part of demand.
