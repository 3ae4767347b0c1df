from typing import Any

from assortment.pipeline.settings import is_dry_run, read_values
from assortment.pipeline.spool import spooled
from assortment.scoring.corrections import SCHEMA, correct_forecasts


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")
    features = dbt.ref("assortment", "int_assortment__features")

    if is_dry_run():
        return session.from_arrow(SCHEMA.empty_table())
    return spooled(session, SCHEMA, correct_forecasts(features, read_values(settings)["seed"]))
