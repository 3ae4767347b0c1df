"""The `assortment` command: starts a project, and reads the plans that `dbt run` built."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from assortment.report.marts import Marts, ReportError, open_marts
from assortment.report.page import write_page
from assortment.report.summary import summarise
from assortment.report.workbook import write_workbook
from assortment.report.workbook_edits import check_nothing_is_lost

FileStep = Callable[[Marts, Path], None]


def main(arguments: list[str] | None = None) -> None:
    given = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Not every console can show every product name.
    try:
        if given.command == "init":
            _init(given.path, given.into)
        else:
            _read(given)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has all that it wants. Python would try to flush again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except ReportError as error:
        raise SystemExit(f"assortment: {error}") from None


def _read(given: argparse.Namespace) -> None:
    with open_marts(given.database, given.schema) as marts:
        if given.command == "summary":
            print(summarise(marts))
        else:
            _save(marts, given.write, given.check, given.output)
            print(f"Wrote {given.output.resolve()}")


def _init(path: Path, folder: Path) -> None:
    # Imported here, so that the other commands start quickly.
    from assortment.reading.findings import Refusal
    from assortment.starter import init

    try:
        init(path, folder, _ask if sys.stdin and sys.stdin.isatty() and sys.stdout.isatty() else None)
    except (Refusal, PermissionError, FileExistsError, NotADirectoryError) as error:
        raise SystemExit(f"assortment: {error}") from None
    except (KeyboardInterrupt, EOFError):
        raise SystemExit("\nassortment: Stopped.") from None


def _ask(question: str, choices: Sequence[str]) -> int | None:
    numbers = [str(place + 1) for place in range(len(choices))]
    listed = (f"  {number}  {choice!r}" for number, choice in zip(numbers, choices, strict=True))
    print(question, *listed, sep="\n")
    while (answer := input("Type a number, or just Enter for none: ").strip()) not in ("", *numbers):
        pass
    return numbers.index(answer) if answer else None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="assortment", description="Start a project, and read its plans.")
    commands = parser.add_subparsers(dest="command", required=True)

    purpose = "Write a dbt project for an export, or a folder of them, ready for `dbt run`."
    start = commands.add_parser("init", help=purpose, description=purpose)
    start.add_argument("path", type=Path, metavar="PATH", help="the export or the folder; it is only read")
    start.add_argument("--into", type=Path, default=".", metavar="FOLDER", help="default: the current folder")

    def add(name: str, purpose: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=purpose, description=purpose)
        about = "the DuckDB file, which is only read; default: retail.duckdb"
        command.add_argument("database", type=Path, nargs="?", default="retail.duckdb", metavar="DATABASE", help=about)
        command.add_argument("--schema", help="the schema of the marts, if the database has several")
        return command

    add("summary", "Print the gain and the top adds and drops.")
    report = add("report", "Write the plans as one HTML file that works offline.")
    report.set_defaults(write=write_page, check=None)
    export = add("export", "Write a workbook to decide the changes in.")
    export.set_defaults(write=write_workbook, check=check_nothing_is_lost)
    for command, default in ((report, "assortment-report.html"), (export, "assortment-changes.xlsx")):
        command.add_argument("--output", type=Path, default=default, metavar="FILE", help=f"default: {default}")
    return parser


def _save(marts: Marts, write: FileStep, check: FileStep | None, output: Path) -> None:
    """Write beside `output` and then rename, so that a failure leaves an earlier file whole."""
    try:
        output = output.resolve()
        if output.exists() and (not output.is_file() or output.samefile(marts.path)):
            raise ReportError(f"Will not replace {output}. Give --output the name of a file of its own.")
        if check:
            check(marts, output)
        output.parent.mkdir(parents=True, exist_ok=True)
        draft = output.with_name(f".assortment-{os.getpid()}.tmp")
        try:
            write(marts, draft)
            draft.replace(output)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ReportError(
            f"Cannot write {output}: {error.strerror}. Close it if it is open, or choose another --output."
        ) from None
