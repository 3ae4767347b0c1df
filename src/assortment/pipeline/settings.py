"""The run's vars, as the model stg_assortment__settings hands them over."""

import json
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from duckdb import DuckDBPyRelation

from assortment.explain.sharing import Sharing
from assortment.options import Options


@dataclass(frozen=True)
class Recipe:
    """Every setting that can change a shelf's result."""

    options: Options
    plan_by: str = "store"
    min_fill_rate: float = 0.0
    skip: tuple[str, ...] = ()

    @property
    def sharing(self) -> Sharing:
        return Sharing(self.options, one_range=self.plan_by != "store")


@dataclass(frozen=True)
class Settings:
    run_id: str
    run_at: datetime
    recipe: Recipe
    values: dict[str, Any]  # by the var's name, without `assortment_`


def read_settings(table: DuckDBPyRelation) -> Settings:
    ((run_id, run_at, text),) = table.select("run_id, run_at, settings").fetchall()
    values = json.loads(text)
    try:
        options = Options(**{field.name: values[field.name] for field in fields(Options)})
    except ValueError as error:
        # Options' messages open with the argument's name, which is the var's name too.
        raise ValueError(f"The var assortment_{error}. See also assortment_model.") from None
    recipe = Recipe(options, values["plan_by"], values["min_fill_rate"], tuple(sorted(set(values["skip"]))))
    return Settings(run_id, run_at, recipe, values)
