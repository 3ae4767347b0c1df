"""Checks that only Python can make, made before any result is replaced."""

from importlib import import_module

import pyarrow as pa
from duckdb import DuckDBPyRelation

import assortment
from assortment.pipeline.settings import Settings, read_settings


def refusals(settings: DuckDBPyRelation) -> pa.Table:
    """Why this run cannot go on, if it cannot. Returned and not raised, so that dbt prints no traceback."""
    messages = []
    try:
        _check(read_settings(settings))
    except ValueError as error:
        messages.append(str(error))
    return pa.table({"refusal": pa.array(messages, pa.string())})


def _check(settings: Settings) -> None:
    options, values = settings.recipe.options, settings.values
    if values["package_version"] != assortment.__version__:
        raise ValueError(
            f"The dbt package is version {values['package_version']} but the Python library is "
            f"{assortment.__version__}. Give pip and packages.yml the same git revision, then run dbt deps."
        )
    if values["plan_by"] != "store" and options.method != "auto":
        raise ValueError(
            f"assortment_plan_by: {values['plan_by']} needs assortment_method: auto, "
            f"since {options.method} plans one shelf at a time."
        )
    if options.method == "milp" or options.solver != "HiGHS":
        try:
            import_module("assortment.solvers.pulp_backend").check_solver(options.solver)
        except ValueError as error:
            raise ValueError(f"The var assortment_solver cannot be used: {error}") from None
    if values["scheduler"]:
        import_module("assortment.pipeline.dask_pool").DaskPool(values["scheduler"]).close()
