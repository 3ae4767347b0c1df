assortment:
  target: local
  outputs:
    local:
      type: duckdb
      path: "{{ env_var('ASSORTMENT_DATABASE', 'retail.duckdb') }}"
      # DuckDB and the solver each use every core, so more dbt threads only add to peak memory.
      threads: 2
      settings:
        # DuckDB spills to disk beyond this. Left alone, it would take 80% of the machine from the solvers and all else.
        memory_limit: "{{ env_var('ASSORTMENT_MEMORY_LIMIT', '3GB') }}"
      # Waits up to two minutes for a BI tool to let go of the file.
      retries:
        connect_attempts: 7
