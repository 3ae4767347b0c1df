from typing import Any


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("assortment", "int_assortment__preflight")
    sources = dbt.ref("assortment", "stg_assortment__sources")
    settings = dbt.ref("assortment", "stg_assortment__settings")

    from assortment.reading import read_inputs

    return read_inputs(session, sources, settings)
