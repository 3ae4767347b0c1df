"""The run's vars, as the model stg_assortment__settings hands them over."""

import json
from collections.abc import Callable
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from duckdb import DuckDBPyRelation

from assortment.explain.origins import AVAILABILITY
from assortment.explain.sharing import Sharing
from assortment.options import Options

Log = Callable[[str], None]
GUARDED_FILL_RATE = 0.8


class Stop(ValueError):
    """The run cannot go on, for a reason that the user can mend. The message says how."""


@dataclass(frozen=True)
class Recipe:
    """Every setting that can change a shelf's result."""

    options: Options
    plan_by: str = "store"
    min_fill_rate: float = 0.0
    skip: tuple[str, ...] = ()
    period_days: float = 7.0
    guards: tuple[str, ...] = ()
    change_cost: float | None = 0.0  # for a period; None is `auto`

    @property
    def availability(self) -> float:
        """The fill rate that the guard asks for."""
        return GUARDED_FILL_RATE if AVAILABILITY in self.guards and self.options.supports.stockouts else 0.0

    @property
    def sharing(self) -> Sharing:
        return Sharing(self.options, one_range=self.plan_by != "store")


@dataclass(frozen=True)
class Settings:
    run_id: str
    run_at: datetime
    recipe: Recipe
    values: dict[str, Any]  # by the var's name, without `assortment_`


def is_dry_run() -> bool:
    """True under `dbt run --empty`. A Python model's refs do not show it: only some versions of dbt empty them."""
    from dbt.flags import get_flags  # Workers import this module, and need no dbt.

    return bool(getattr(get_flags(), "EMPTY", False))  # type: ignore[no-untyped-call]


def read_values(table: DuckDBPyRelation) -> dict[str, Any]:
    return dict(json.loads(table.select("settings").fetchall()[0][0]))


def read_settings(table: DuckDBPyRelation) -> Settings:
    ((run_id, run_at),) = table.select("run_id, run_at").fetchall()
    values = read_values(table)
    try:
        options = Options(**{field.name: values[field.name] for field in fields(Options)})
    except ValueError as error:
        # Options' messages open with the argument's name, which is the var's name too.
        raise Stop(f"The var assortment_{error}. See also assortment_model.") from None
    recipe = Recipe(
        options,
        values["plan_by"],
        values["min_fill_rate"],
        skip=tuple(sorted(set(values["skip"]))),
        period_days=float(values["period_days"]),
        guards=tuple(sorted(set(values["guards"]))),
        change_cost=None if values["change_cost"] == "auto" else float(values["change_cost"]),
    )
    return Settings(run_id, run_at, recipe, values)
