models:
  - name: assortment__data_issues
    description: What was found in the inputs and what was done about it. One row a finding.
    config:
      contract: {enforced: true}
    columns:
      - name: table_name
        data_type: varchar
        description: The input table.
      - name: issue
        data_type: varchar
        description: What was found.
      - name: severity
        data_type: varchar
        description: "`info` for a routine treatment or a default; `warning` for something to look into."
      - name: row_count
        data_type: bigint
        description: Rows affected.
      - name: example
        data_type: varchar
        description: One of them.
      - name: treatment
        data_type: varchar
        description: What was done with them.
