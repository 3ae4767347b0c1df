models:
  - name: assortment__rule_costs
    description: >-
      What each rule costs. One row for each planned shelf and rule. Rules overlap, so the costs need not add up to the
      rule_cost of the summary.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [store_id, category, description]}}
    columns:
      - name: store_id
        data_type: varchar
        description: The store.
      - name: category
        data_type: varchar
        description: The category.
      - name: rule
        data_type: varchar
        description: The kind of rule.
      - name: description
        data_type: varchar
        description: The rule in words. On a shelf with many rules, those of one kind share a row.
      - name: cost
        data_type: double
        description: Profit a period that the shelf would gain if only this rule were lifted.
