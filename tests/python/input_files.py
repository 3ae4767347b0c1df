"""Runs the reader and the staging models without dbt, which takes a thirtieth of the time.

The models are the project's own files. Only dbt's part is played here: `ref`, `var`, `config` and hooks.
test_staging.py runs the same models under dbt itself.
"""

import datetime
import json
import re
from functools import cache, partial
from types import SimpleNamespace

import duckdb
import jinja2

from assortment.reading import read_inputs
from assortment.reading.findings import Refusal
from dbt_project import ROOT

JINJA = jinja2.Environment(extensions=["jinja2.ext.do", "jinja2.ext.loopcontrols"])
MODELS = {path.stem: path.read_text("utf-8") for path in (ROOT / "models").rglob("*.sql")}
MACROS = {
    found[1]: found[0].replace(found[1], "body", 1)
    for path in (ROOT / "macros").rglob("*.sql")
    for found in re.finditer(r"{%-? macro (\w+)\(.*?endmacro -?%}", path.read_text("utf-8"), re.DOTALL)
}
PREFIX = "stg_assortment__"


class Returned(Exception):
    """dbt's `return`."""


class Relation(str):
    @property
    def identifier(self):
        return str(self)

    def replace_path(self, identifier):
        return Relation(identifier)


@cache
def template(source):
    return JINJA.from_string(source)


def throw(kind):
    def raiser(value):
        raise kind(value)

    return raiser


class Inputs:
    """What staging makes of some vars, given without their `assortment_` prefix. A model is built when it is needed."""

    def __init__(self, session=None, project_dir=None, **variables):
        self.session = session or duckdb.connect(config={"threads": 1})
        self.built = {f"{PREFIX}inputs"}
        self.context = {
            "execute": True,
            "project_name": "shop",
            "flags": SimpleNamespace(EMPTY=False),
            "invocation_args_dict": {"project_dir": project_dir and str(project_dir)},
            "modules": SimpleNamespace(re=re, datetime=datetime),
            "exceptions": SimpleNamespace(raise_compiler_error=throw(Refusal)),
            "return": throw(Returned),
            "tojson": json.dumps,
            "var": lambda name, default=None: variables.get(name.removeprefix("assortment_"), default),
            "ref": lambda _, name: self.build(name),
            "run_query": self.fetch,
        }
        self.context |= {name: partial(self._call, name) for name in MACROS}
        self.context["assortment_setting"] = self.context["assortment_var"]
        self._read()
        self.build(f"{PREFIX}table_checks")
        self.build(f"{PREFIX}date_checks")

    def _call(self, macro, *arguments, **named):
        try:
            return template(MACROS[macro]).make_module(self.context).body(*arguments, **named)
        except Returned as returned:
            return returned.args[0]

    def _read(self):
        self.session.execute(self.context["assortment_hand_over_inputs"]())
        read_inputs(self.session, "memory", "main", f"{PREFIX}inputs").create(f"{PREFIX}inputs")
        self._hook(f"{PREFIX}inputs", "{{ assortment_stop_on_refusal() }}")

    def _hook(self, model, hook):
        self.context["this"] = model
        template(hook).render(self.context)

    def build(self, model):
        if model not in self.built:
            self.built.add(model)
            config = {}
            sql = template(MODELS[model]).render(self.context, config=lambda **given: config.update(given) or "")
            self.session.execute(f"create {'view' if 'materialized' in config else 'table'} {model} as {sql}")
            if "post_hook" in config:
                self._hook(model, config["post_hook"])
        return Relation(model)

    def stand_in(self, model, query):
        """Puts a query in the place of a model, for those that follow it."""
        self.built.add(model)
        self.session.execute(f"create table {model} as {query}")

    def fetch(self, query):
        return self.session.execute(query).fetchall()

    def rows(self, model, columns="*", where="true"):
        return self.fetch(f"select {columns} from {self.build(PREFIX + model)} where {where} order by all")

    def fact(self, name):
        return self.rows("history", name)[0][0]

    def sold(self):
        """The category, units and revenue that are planned on, by product name."""
        sales, products = self.build(f"{PREFIX}sales"), self.build(f"{PREFIX}products")
        rows = self.fetch(f"""
            select product_name, category, sum(quantity), sum(revenue)
            from {sales} join {products} using (product_id, category)
            group by all
        """)
        return {name: tuple(figures) for name, *figures in rows}

    def everything(self):
        """The text of every view's definition and of every row, once all of staging is built."""
        for model in MODELS.keys() - {f"{PREFIX}settings"}:
            if model.startswith(PREFIX):
                self.build(model)
        relations = self.fetch("select table_name from information_schema.tables")
        return str(
            [self.fetch("select sql from duckdb_views()"), *(self.fetch(f"from {name}") for (name,) in relations)]
        )

    @property
    def findings(self):
        """The row count of each (table, issue)."""
        return {(table, issue): count for table, issue, count in self.rows("issues", "table_name, issue, row_count")}

    @property
    def is_scanned_in_place(self):
        return bool(self.fetch(f"from duckdb_views() where view_name = '{PREFIX}inputs_sales'"))


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path
