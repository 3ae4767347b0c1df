from typing import Any

from assortment.pipeline.spool import spooled
from assortment.scoring.scores import SCHEMA, score_shelves


def model(dbt: Any, session: Any) -> Any:
    products = dbt.ref("assortment", "stg_assortment__products")
    shelves = dbt.ref("assortment", "int_assortment__shelves")
    candidates = dbt.ref("assortment", "int_assortment__candidates")
    models = dbt.ref("assortment", "int_assortment__score_models")

    return spooled(session, SCHEMA, score_shelves(shelves, candidates, products, models))
