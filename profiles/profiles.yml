assortment:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('ASSORTMENT_DATABASE', 'retail.duckdb') }}"
      # DuckDB and the solver each use every core, so more dbt threads only add to peak memory.
      threads: 2
      # Waits about a minute for a BI tool to let go of the file.
      retries:
        connect_attempts: 7
