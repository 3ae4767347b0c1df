from typing import Any

from assortment.pipeline.batches import Tables
from assortment.pipeline.settings import is_dry_run, read_settings
from assortment.scoring.training import SCHEMA, train_models


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")
    products = dbt.ref("assortment", "stg_assortment__products")
    categories = dbt.ref("assortment", "int_assortment__categories")
    shelves = dbt.ref("assortment", "int_assortment__shelves")
    candidates = dbt.ref("assortment", "int_assortment__candidates")
    plans = dbt.ref("assortment", "int_assortment__plans")

    if is_dry_run():
        return SCHEMA.empty_table()
    return train_models(Tables(categories, shelves, candidates), products, plans, read_settings(settings))
