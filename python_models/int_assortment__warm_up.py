from typing import Any

from assortment.pipeline.pools import prepare_for_shelf_lives
from assortment.pipeline.settings import is_dry_run, read_settings


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")
    products = dbt.ref("assortment", "stg_assortment__products")

    perishables = products.aggregate("count(shelf_life_days) as perishables")
    if not is_dry_run() and perishables.fetchall() != [(0,)]:
        prepare_for_shelf_lives(read_settings(settings).recipe)
    return perishables
