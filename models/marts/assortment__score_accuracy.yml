models:
  - name: assortment__score_accuracy
    description: >-
      How well the scores match the solver's labels, on shelves or products kept out of training. One row for each
      basis and model tried in the latest run. The measures are null where there was too little to hold out.
    config:
      contract: {enforced: true}
    columns:
      - name: basis
        data_type: varchar
        description: The scores measured, `demand` or `attributes`, as in assortment__product_scores.
      - name: model
        data_type: varchar
        description: >-
          `baseline` (a line through profit for the space alone), `linear` (ridge regression on all features) or
          `network` (that, plus a small neural network).
      - name: is_used
        data_type: boolean
        description: Whether this model gave the scores. It is the one with the least held-out error.
      - name: held_out_by
        data_type: varchar
        description: What was kept out of training whole, `shelf` or `product`.
      - name: held_out_groups
        data_type: bigint
        description: How many shelves or products were kept out.
      - name: held_out_rows
        data_type: bigint
        description: Their labelled rows, on which the model is measured.
      - name: training_rows
        data_type: bigint
        description: Labelled rows that the model learned from. With 0, no shelf was solved and the scores are untrained.
      - name: r2
        data_type: double
        description: Share of the variance explained, in arcsinh(score), so that a few huge scores do not decide it.
      - name: mean_absolute_error
        data_type: double
        description: Mean distance between score and label.
      - name: rank_correlation
        data_type: double
        description: Spearman's correlation of score and label within shelves. 1 is the solver's own order.
