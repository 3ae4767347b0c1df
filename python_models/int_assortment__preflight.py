from typing import Any

from dbt.adapters.events.logging import AdapterLogger


def model(dbt: Any, session: Any) -> Any:
    settings = dbt.ref("assortment", "stg_assortment__settings")

    try:
        from assortment.pipeline.preflight import check_run
    except ImportError as error:
        advice = (
            f"The Python library dbt-assortment is missing, or older than the dbt package ({error}). "
            "pip install it from the URL and revision in packages.yml."
        )
        return session.sql("select ? as refusal", params=[advice])
    # dbt would write a bare Arrow table outside the transaction that a user's pre-hook opens, and then not find it.
    return session.from_arrow(check_run(settings, AdapterLogger("assortment").warning))
