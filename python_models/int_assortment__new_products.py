from typing import Any

from assortment.pipeline.settings import is_dry_run, read_values
from assortment.scoring.new_products import SCHEMA, forecast_new_products


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")
    products = dbt.ref("assortment", "int_assortment__product_features")

    if is_dry_run():
        return session.from_arrow(SCHEMA.empty_table())
    return session.from_arrow(forecast_new_products(products, read_values(settings)["seed"]))
