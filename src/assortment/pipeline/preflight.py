"""Checks that only Python can make, made before any result is replaced."""

import gc
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import pyarrow as pa
from duckdb import DuckDBPyRelation

from assortment.digests import LIBRARY, library_version, source_digest
from assortment.pipeline.dask_pool import DaskPool
from assortment.pipeline.pools import start_first_worker
from assortment.pipeline.settings import Log, Settings, Stop, is_dry_run, read_settings, read_values

PREFIX = "assortment_"
# A name this like one of the package's vars is taken for a slip. Above what the shared prefix alone would give.
LEAST_LIKENESS = 0.87
_PACKAGE_CODE = ("macros/**/*.sql", "models/**/*.sql", "python_models/**/*.py")


def check_run(table: DuckDBPyRelation, warn: Log) -> pa.Table:
    """Why this run cannot go on, if it cannot. Returned and not raised, so that dbt prints no traceback."""
    if is_dry_run():
        return _refusing()
    values = read_values(table)
    # First, since another revision's settings may not be those that this library reads.
    if source_digest(Path(values["package_folder"]), *_PACKAGE_CODE) != source_digest(own_package(), *_PACKAGE_CODE):
        return _refusing(_other_revision(f"in {values['package_folder']}"))
    for warning in _misspelt(values["unknown_vars"], values["known_vars"]):
        warn(warning)
    try:
        settings = read_settings(table)
        _check(settings)
    except Stop as stop:
        return _refusing(str(stop))
    if not values["scheduler"]:
        start_first_worker(settings.recipe)
    no_refusal = _refusing()  # This loads pandas, which should be set aside too.
    _set_aside_loaded_objects()
    return no_refusal


def refusals(table: DuckDBPyRelation) -> pa.Table:
    """What the dbt package 0.1.0 calls."""
    return _refusing(_other_revision("0.1.0"))


def own_package() -> Path:
    """The dbt package of this library's revision: a copy in the wheel, or the checkout of an editable install."""
    shipped = LIBRARY / "dbt_package"
    return shipped if shipped.is_dir() else LIBRARY.parents[1]


@cache
def _set_aside_loaded_objects() -> None:
    """Python would search all that dbt has loaded for garbage, again and again: a tenth of a small run.

    What is set aside is never collected, so this is done once in a process.
    """
    gc.freeze()


def _refusing(*messages: str) -> pa.Table:
    return pa.table({"refusal": pa.array(messages, pa.string())})


def _other_revision(package: str) -> str:
    return (
        f"The dbt package {package} and the Python library dbt-assortment {library_version()} are from different "
        "revisions. Give pip and packages.yml the same git revision, then run "
        "`pip install --force-reinstall --no-deps` with it, and `dbt deps`."
    )


def _misspelt(unknown: list[str], known: list[str]) -> Iterator[str]:
    for name in unknown:
        scope, _, bare = name.rpartition(".")
        if scope and bare in known:
            yield f"The var {bare} is ignored, since it is nested under `{scope}:`. Move it to the top level."
        elif name.lower().startswith("assortment") or get_close_matches(name, known, cutoff=LEAST_LIKENESS):
            full_name = PREFIX + bare.removeprefix(PREFIX) if scope else name.lower()
            alike = get_close_matches(full_name, known, n=1, cutoff=LEAST_LIKENESS)
            advice = f"Did you mean {alike[0]}?" if alike else "docs/settings.md lists its vars."
            yield f"The package assortment has no var {bare}, and ignores it. {advice}"


def _check(settings: Settings) -> None:
    options, values = settings.recipe.options, settings.values
    if values["plan_by"] != "store" and options.method != "auto":
        raise Stop(
            f"assortment_plan_by: {values['plan_by']} needs assortment_method: auto, "
            f"since {options.method} plans one shelf at a time."
        )
    if options.method == "milp" or options.solver != "HiGHS":
        from assortment.solvers.pulp_backend import check_solver  # Only these runs pay for loading PuLP.

        try:
            check_solver(options.solver)
        except ValueError as error:
            raise Stop(f"The var assortment_solver cannot be used: {error}") from None
    if values["scheduler"]:
        DaskPool(values["scheduler"]).close()
