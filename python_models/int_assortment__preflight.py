from typing import Any


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")

    try:
        from assortment.pipeline.preflight import refusals
    except ImportError as error:
        advice = f"The Python library dbt-assortment is missing ({error}). pip install it from the URL in packages.yml."
        return session.sql("select ? as refusal", params=[advice])
    return refusals(settings)
