"""Writes the HTML report: one file that holds its data, its scripts and plotly.js."""

import base64
import gzip
import json
from collections import defaultdict
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import pyarrow as pa
import pyarrow.compute as pc

from assortment.report.coverage import coverage
from assortment.report.marts import FIRM_CHANCE, MODELS_WITHOUT_DEMAND, Marts
from assortment.report.queries import QUERIES
from assortment.report.views import SETUP

# Joined, in this order, into one module.
SCRIPTS = (
    *("words", "dom", "table", "data", "charts"),
    *("headline", "gains", "changes", "details", "scorecard", "outcomes", "evidence"),
    *("pages", "app"),
)


def write_page(marts: Marts, path: Path) -> None:
    assets = files("assortment.report") / "assets"
    template = jinja2.Template((assets / "page.html").read_text("utf-8"), autoescape=True)
    settings = marts.settings()
    page = template.stream(
        about={
            "isDemo": bool(settings.get("is_demo")),
            "coverage": coverage(marts),
            "skipped": settings.get("skip", []),
            "guards": settings.get("guards") or [],
            "firmChance": FIRM_CHANCE,
            "modelsWithoutDemand": MODELS_WITHOUT_DEMAND,
        },
        parts=_parts(marts),
        style=(assets / "style.css").read_text("utf-8"),
        plotly=(files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8"),
        script="\n".join((assets / f"{name}.js").read_text("utf-8") for name in SCRIPTS),
    )
    page.dump(str(path), encoding="utf-8")


def _parts(marts: Marts) -> Iterator[tuple[str, str]]:
    """Each part's tables as JSON, gzipped and in base64, where no user's text can be taken for markup."""
    marts.connection.execute(SETUP)
    parts: dict[str, dict[str, pa.Table]] = defaultdict(dict)
    for query in QUERIES:
        if query.needs is None or query.needs in marts.tables:
            for part, rows in _split(marts.arrow(query.sql)):
                parts[part][query.name] = rows
    for part, tables in parts.items():
        packed = {name: {key: _pack(table[key]) for key in table.column_names} for name, table in tables.items()}
        text = json.dumps(packed, separators=(",", ":"), allow_nan=False)
        yield part, base64.b64encode(gzip.compress(text.encode(), compresslevel=5, mtime=0)).decode()


def _split(table: pa.Table) -> Iterator[tuple[str, pa.Table]]:
    """Rows by their part, keeping their order."""
    table = table.sort_by("part")
    rows, start = table.drop_columns("part"), 0
    for counted in pc.value_counts(table["part"]).to_pylist():
        yield counted["values"], rows.slice(start, counted["counts"])
        start += counted["counts"]


def _pack(column: pa.ChunkedArray) -> Any:
    """A list of values or, for text, the distinct texts and each row's index into them."""
    values = column.combine_chunks()
    if pa.types.is_string(values.type):
        coded = values.dictionary_encode()
        return {"texts": coded.dictionary.to_pylist(), "codes": coded.indices.to_pylist()}
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_finite(values), pc.round(values, 4), None)
    return values.to_pylist()
