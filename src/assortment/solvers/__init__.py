"""One package a model, with one module a method. Solvers know arrays, and nothing of dbt or tables."""
