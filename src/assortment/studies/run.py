"""Finds the shelves that the var assortment_study_shelves names, and studies each."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pyarrow as pa
from duckdb import ColumnExpression, ConstantExpression

from assortment.pipeline.batches import Tables, read_problems
from assortment.pipeline.settings import Recipe, Settings

UNKNOWN_SHELF = (
    "No shelf has this store and category. Check their spelling in the var assortment_study_shelves, "
    "and quote an id that has leading zeros."
)
_COUNT, _AMOUNT = pa.int64(), pa.float64()
STUDIES = {
    "stability": {
        **dict.fromkeys(("scenarios", "draw", "products", "products_changed", "units_changed"), _COUNT),
        **dict.fromkeys(("forecast_profit", "expected_profit", "reference_profit"), _AMOUNT),
    },
    "foresight": {
        "scenarios": _COUNT,
        **dict.fromkeys(("expected_profit", "foresight_profit", "foresight_bound"), _AMOUNT),
    },
    "traffic": {
        "model": pa.string(),
        "percentile": _COUNT,
        **dict.fromkeys(("visits", "profit", "lost_sales"), _AMOUNT),
        **dict.fromkeys(("profit_with_random_demand", "lost_sales_with_random_demand"), _AMOUNT),
    },
}
SCHEMA = pa.schema(
    {"store_id": pa.string(), "category": pa.string()}
    | {name: pa.list_(pa.struct(columns | {"message": pa.string()})) for name, columns in STUDIES.items()}
)


def study_shelves(tables: Tables, settings: Settings, log: Callable[[str], None]) -> pa.Table:
    """One row a shelf, with a list of trials for each study. A study that cannot be made has only a message."""
    chosen, rows = settings.values["categories"], []
    recipe = replace(settings.recipe, change_cost=0.0)  # The paper's studies are of profit alone.
    named = {(shelf["store_id"], shelf["category"]) for shelf in settings.values["study_shelves"]}
    for store_id, category in sorted(named):
        if chosen and category not in chosen:
            log(f"Not studying store {store_id}, {category}: the var assortment_categories leaves it out.")
            continue
        log(f"Studying store {store_id}, {category}.")
        try:
            studies = _study(tables, recipe, store_id, category)
        except Exception as error:  # One shelf's trouble must not stop the others.
            studies = _only(f"The study failed: {type(error).__name__}: {error}")
        for message in dict.fromkeys(trial.get("message") for trials in studies.values() for trial in trials):
            if message:
                log(f"Store {store_id}, {category}: {message}")
        rows.append({"store_id": store_id, "category": category} | studies)
    return pa.Table.from_pylist(rows, SCHEMA)


def _study(tables: Tables, recipe: Recipe, store_id: str, category: str) -> dict[str, list[dict[str, Any]]]:
    shelves = tables.shelves.filter(ColumnExpression("store_id") == ConstantExpression(store_id))
    shelves = shelves.filter(ColumnExpression("category") == ConstantExpression(category))
    for _, _, problem in list(read_problems(tables._replace(shelves=shelves), recipe)):
        # Imported here, so that a run without studies does not pay for the solvers.
        from assortment.studies.trials import foresight, stability, traffic

        studies = {"stability": stability, "foresight": foresight, "traffic": traffic}
        return {name: list(study(problem, recipe.options)) for name, study in studies.items()}
    skipped = shelves.select("skip_reason").fetchall()
    return _only(f"The shelf is not planned. {skipped[0][0]}" if skipped else UNKNOWN_SHELF)


def _only(message: str) -> dict[str, list[dict[str, Any]]]:
    return {name: [{"message": message}] for name in STUDIES}
