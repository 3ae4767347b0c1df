from typing import Any


def model(dbt: Any, session: Any) -> Any:
    dbt.ref("assortment", "int_assortment__preflight")

    from assortment.reading import read_inputs

    return read_inputs(session, dbt.this.database, dbt.this.schema, dbt.this.identifier)
