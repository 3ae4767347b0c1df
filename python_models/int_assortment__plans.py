from typing import Any

from dbt.adapters.events.logging import AdapterLogger

from assortment.pipeline.batches import Tables
from assortment.pipeline.run import plan_shelves


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")
    categories = dbt.ref("assortment", "int_assortment__categories")
    shelves = dbt.ref("assortment", "int_assortment__shelves")
    candidates = dbt.ref("assortment", "int_assortment__candidates")

    tables = Tables(categories, shelves, candidates)
    return plan_shelves(session, tables, settings, str(dbt.this), AdapterLogger("assortment").info)
