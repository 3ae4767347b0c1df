from typing import Any

from dbt.adapters.events.logging import AdapterLogger

from assortment.pipeline.batches import Tables
from assortment.pipeline.settings import is_dry_run, read_settings
from assortment.studies.run import SCHEMA, study_shelves


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")
    categories = dbt.ref("assortment", "int_assortment__categories")
    shelves = dbt.ref("assortment", "int_assortment__shelves")
    candidates = dbt.ref("assortment", "int_assortment__candidates")

    if is_dry_run():
        return session.from_arrow(SCHEMA.empty_table())
    tables = Tables(categories, shelves, candidates)
    return session.from_arrow(study_shelves(tables, read_settings(settings), AdapterLogger("assortment").info))
