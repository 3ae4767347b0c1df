models:
  - name: assortment__score_accuracy
    description: >-
      How well the forecasts behind the plans and scores matched real sales that their models had not seen. One row for
      each basis and model tried in the latest run. The measures are null where there was too little to hold out.
    config:
      contract: {enforced: true}
    data_tests:
      - assortment_grain: {arguments: {columns: [basis, model]}}
    columns:
      - name: basis
        data_type: varchar
        description: >-
          The products forecast: `demand` (established in the store), `new_to_store`, or `attributes` (never sold).
      - name: model
        data_type: varchar
        description: >-
          `baseline` (the SQL's forecast; for `attributes`, the category's mean), `trees` (that, corrected by boosted
          trees) or `linear` (ridge regression).
      - name: is_used
        data_type: boolean
        description: Whether this model gave the forecasts.
      - name: held_out_by
        data_type: varchar
        description: >-
          What was kept out of training: the last `weeks`; or each `product` in turn, of which only each `launch` is
          counted if there are enough.
      - name: held_out_groups
        data_type: bigint
        description: How many shelves or products were measured.
      - name: held_out_rows
        data_type: bigint
        description: Their forecasts, one for each store and product, or for `attributes` each product.
      - name: training_rows
        data_type: bigint
        description: Earlier forecasts, with the sales that followed, that the model learned from.
      - name: r2
        data_type: double
        description: Share of the variance of the actual sales explained.
      - name: mean_absolute_error
        data_type: double
        description: Mean distance between forecast and actual, in units; for `attributes`, in shares of a shelf.
      - name: rank_correlation
        data_type: double
        description: Spearman's correlation of forecast and actual within shelves, or categories.
      - name: relative_error
        data_type: double
        description: The absolute errors, summed, as a share of the actual sales.
      - name: bias
        data_type: double
        description: Forecast over actual, less 1. Each shelf's level is given, so it is 0 for `demand`.
