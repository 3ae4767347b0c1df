"""Between dbt and the solvers: reads shelves in batches, spreads them over workers, and returns Arrow."""
