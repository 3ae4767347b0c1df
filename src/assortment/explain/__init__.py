"""Why a plan is what it is. Like the solvers, these functions know arrays and nothing of tables."""
