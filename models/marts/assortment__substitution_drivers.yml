models:
  - name: assortment__substitution_drivers
    description: >-
      What shoppers keep to when they switch. One row for each category and attribute that sorts its products into
      groups. Plans use these under the default `learned` substitution.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [category, attribute]}}
    columns:
      - name: category
        data_type: varchar
        description: The category.
      - name: attribute
        data_type: varchar
        description: >-
          `segment`, `brand`, `price_level`, another column of products, or a word or size found in the names.
      - name: strength
        data_type: double
        description: >-
          The share of switching that stays within the attribute by choice. What a category's strengths leave of 1 goes
          to any of its products, and so may stay by chance.
      - name: source
        data_type: varchar
        description: "`estimated`, or `prior` where the evidence weighs less than the prior."
      - name: evidence
        data_type: varchar
        description: >-
          For an estimate, `sales` (range changes, launches, promotions and stock-outs), `customers` or both.
