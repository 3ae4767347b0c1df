"""The `assortment` command finds the marts, and explains what is wrong when it cannot."""

import os
import subprocess
import sys

import duckdb
import pytest

from assortment.cli import main
from dbt_project import ROOT
from small_marts import build_marts


def refusal(*arguments):
    with pytest.raises(SystemExit) as stop:
        main([str(argument) for argument in arguments])
    return stop.value.code


def run_apart(*arguments, **environment):
    command = [sys.executable, "-c", "from assortment.cli import main; main()", *arguments]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "src")} | environment
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_a_missing_file_is_named_and_not_created(tmp_path):
    assert "There is no file" in refusal("summary", tmp_path / "none.duckdb")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "text"), [("notes.txt", "hello"), ("empty.duckdb", ""), ("sales.csv", "a,b\n1,2\n")])
def test_another_kind_of_file_is_refused(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    assert "as a DuckDB database" in refusal("summary", tmp_path / name)


def test_a_database_without_plans_asks_for_dbt_run(tmp_path):
    duckdb.connect(tmp_path / "new.duckdb").close()
    assert refusal("summary", tmp_path / "new.duckdb").endswith("holds no plans yet. Run `dbt run`.")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("drop table assortment__recommendations", "stopped early"),
        ("update assortment__summary set run_id = 'later' where store_id = '007'", "two different runs"),
        ("delete from assortment__recommendations where store_id = '007'", "two different runs"),
        ("alter table assortment__recommendations drop column reason", "same version"),
    ],
)
def test_broken_marts_are_refused_and_the_earlier_file_stays(tmp_path, change, message):
    database, output = build_marts(tmp_path / "a.duckdb", change), tmp_path / "report.html"
    output.write_text("earlier")
    assert message in refusal("report", database, "--output", output)
    assert output.read_text() == "earlier"
    assert set(tmp_path.iterdir()) == {database, output}


def test_a_locked_database_gets_a_message_and_no_traceback(tmp_path):
    database = build_marts(tmp_path / "a.duckdb")
    with duckdb.connect(database):
        done = run_apart("summary", database)
    assert done.returncode == 1
    assert "is locked" in done.stderr
    assert "Traceback" not in done.stderr


def test_it_reads_beside_another_reader_and_prints_to_an_ascii_console(tmp_path):
    database = build_marts(tmp_path / "a.duckdb")
    with duckdb.connect(database, read_only=True):
        done = run_apart("summary", database, PYTHONIOENCODING="ascii")
    assert "O'Brien" in done.stdout, done.stderr


def test_several_schemas_need_a_choice(tmp_path, capsys):
    database = build_marts(tmp_path / "a.duckdb", schema="dev plans")
    build_marts(database, "update assortment__summary set expected_profit = 777 where gain = 200", schema="prod")
    assert "--schema one of: dev plans, prod" in refusal("summary", database)
    assert "no plans in the schema test" in refusal("summary", database, "--schema", "test")
    for schema, figure in (("dev plans", "1,200"), ("prod", "777")):
        main(["summary", str(database), "--schema", schema])
        assert figure in capsys.readouterr().out


def test_the_output_cannot_be_the_database_a_folder_or_out_of_reach(tmp_path):
    database = build_marts(tmp_path / "a.duckdb")
    assert "Will not replace" in refusal("export", database, "--output", database)
    assert "Will not replace" in refusal("export", database, "--output", tmp_path)
    assert "Cannot write" in refusal("export", database, "--output", database / "changes.xlsx")


def test_files_go_to_the_working_folder_by_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    build_marts("a.duckdb")
    main(["report", "a.duckdb"])
    main(["export", "a.duckdb"])
    assert sorted(os.listdir()) == ["a.duckdb", "assortment-changes.xlsx", "assortment-report.html"]


def test_a_reader_that_leaves_early_causes_no_traceback(tmp_path):
    build_marts(tmp_path / "retail.duckdb")
    command = [sys.executable, "-c", "from assortment.cli import main; main()", "summary", tmp_path / "retail.duckdb"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as summary:
        summary.stdout.close()
        assert summary.stderr.read() == b""
    assert summary.returncode == 0
