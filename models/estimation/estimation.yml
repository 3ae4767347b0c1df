models:
  - name: int_assortment__shelf_estimates
    description: >-
      One row for each shelf with sales in the chosen categories: its cluster, visits a period, traffic_cv, why it is
      skipped, if it is, and the assumptions to show beside its plan.

  - name: int_assortment__estimation_issues
    description: >-
      What estimation set aside or assumed, in the columns of assortment__data_issues. One row a finding.

  - name: int_assortment__range_issues
    description: >-
      One row for each kind of finding about trading days and ranges, with its count, which may be 0.

  - name: int_assortment__assumption_issues
    description: >-
      One row for each kind of default or unused setting, with its count, which may be 0.
