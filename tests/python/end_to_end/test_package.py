"""The package in someone else's project: docs/your-data.md, word for word, from a git URL outside the checkout."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import zipfile

import pytest

from dbt_project import DBT, ROOT, Warehouse

# To save minutes, the new environment borrows the dependencies that are installed already. The package is its own.
BORROWING_VENV = """
python3() {{
    "{python}" -m venv --without-pip .venv
    echo "{packages}" > "$(.venv/bin/python -c 'import site; print(site.getsitepackages()[0])')/borrowed.pth"
    printf '#!/bin/sh\\nexec "%s" -m pip "$@"\\n' "$PWD/.venv/bin/python" > .venv/bin/pip
    printf '#!/bin/sh\\nexec "%s" "{dbt}" "$@"\\n' "$PWD/.venv/bin/python" > .venv/bin/dbt
    chmod +x .venv/bin/pip .venv/bin/dbt
}}
"""


def shell(script, folder):
    own = ("PYTHONPATH", "DBT_PROFILES_DIR", "VIRTUAL_ENV", "NUMBA_CACHE_DIR")
    environment = {name: value for name, value in os.environ.items() if name not in own} | {"DO_NOT_TRACK": "1"}
    done = subprocess.run(["bash", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-6000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed in a repository of its own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in shell("git ls-files --cached --others --exclude-standard", ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    shell("git init -qb main; git add .; git -c user.name=test -c user.email=test@example.org commit -qm all", folder)
    return folder


@pytest.fixture(scope="module")
def shop(repository, tmp_path_factory):
    """The page's project after its last step; `.from_export` is its database as the till export left it."""
    folder = tmp_path_factory.mktemp("user")
    page = (ROOT / "docs" / "your-data.md").read_text().replace("<git-url>", repository.as_uri())
    first, second = (
        "".join(re.findall(r"```bash\n(.*?)```", half, re.DOTALL)) for half in page.split("## From your own dbt models")
    )
    shop, from_export = Warehouse(folder / "shop"), Warehouse(folder / "export")
    venv = BORROWING_VENV.format(python=sys.executable, packages=sysconfig.get_path("purelib"), dbt=DBT)
    shop.output = shell(f"{venv}{first}cp retail.duckdb {from_export.path}\n{second}", folder)
    shop.folder, shop.path, shop.from_export = folder / "my-shop", folder / "my-shop" / "retail.duckdb", from_export
    return shop


def test_a_till_export_gives_a_plan_and_a_report(shop):
    summary = shop.from_export.query("from assortment__summary order by category")
    assert summary[["category", "capacity"]].to_numpy().tolist() == [["Bakery", 8], ["Dairy", 12]]
    assert (summary.expected_profit > 0).all()
    assert "001" in set(shop.from_export.query("from assortment__recommendations").product_id)
    assert (shop.folder / "assortment-report.html").read_text().startswith("<!doctype html>")


def test_init_shows_the_mapping_and_the_totals_of_the_export(shop):
    assert re.search(r"revenue +Net sales", shop.output)
    assert "26.80 used, of 26.80 read" in shop.output
    totals = shop.from_export.query("select revenue_planned, units_used from assortment__input_summary")
    assert totals.to_numpy().tolist() == [[26.8, 19]]


def test_the_users_own_model_gives_a_plan(shop):
    summary = shop.query("from assortment__summary order by store_id")
    assert summary.store_id.tolist() == ["S0", "S1", "S2"]
    assert (summary.gain >= 0).all()
    assert "PASS assortment__plans_fit_their_shelves" in shop.output


def test_the_installed_library_ran_and_no_demo_data_was_loaded(shop):
    assert list((shop.folder / ".venv").glob("lib/*/site-packages/assortment/solvers/**/*.nbi"))
    tables = shop.query("select table_name from information_schema.tables").table_name
    assert not tables.str.contains("demo|dairy").any()


def test_a_source_is_an_input_and_keeps_its_lineage(shop):
    (shop.folder / "models" / "sources.yml").write_text(
        "sources: [{name: till, schema: main, tables: [{name: order_lines}]}]"
    )
    variables = """{assortment_sales: "{{ source(\\"till\\", \\"order_lines\\") }}"}"""
    listed = shell(f".venv/bin/dbt ls --select +assortment__summary --vars '{variables}'", shop.folder)
    assert "source:my_shop.till.order_lines" in listed


def test_the_wheel_holds_every_file_of_the_library(repository, tmp_path):
    shell(f"{sys.executable} -m build --wheel --no-isolation --outdir {tmp_path}", repository)
    (wheel,) = tmp_path.glob("*.whl")
    source = repository / "src"
    expected = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    assert expected <= set(zipfile.ZipFile(wheel).namelist())
