"""`assortment init`: from an export to a dbt project that is ready to run."""

import re
import shlex
from pathlib import Path

from assortment.reading.findings import Refusal
from assortment.starter.interview import Ask, Settings, settle_settings
from assortment.starter.project import check_folder, read_totals, write_project


def init(path: Path, folder: Path, ask: Ask | None) -> None:
    """`ask` puts a question to the user. Without it, a doubtful column is left out, or stops the command if needed."""
    check_folder(folder)
    settings = settle_settings(path.expanduser().resolve(), ask)
    write_project(folder, settings)
    _show(*_mapping_lines(settings), "", f"Wrote a dbt project in {folder.resolve()}")
    if settings.problem:
        raise Refusal(f"{settings.problem}\nSet that under `vars:` in dbt_project.yml, and then type `dbt run`.")
    _show("Reading the data with it ...", "")
    _show(*read_totals(folder), "")
    move = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    _show(f"Next: {move}dbt run && assortment report")


def _mapping_lines(settings: Settings) -> list[str]:
    lines = []
    for table, match in settings.matches.items():
        files = settings.files[table]
        named = files[0].name + (f" and {len(files) - 1} more" if len(files) > 1 else "")
        lines.append(f"{table}: {named}" + (f", in the {match.layout.name} layout" if match.layout.name else ""))
        lines += [f"  {ours:<16} {theirs}" for ours, theirs in match.described.items()]
        lines += [f"  {ours:<16} left out; may be {names}" for ours, names in settings.doubts.get(table, {}).items()]
    return [*lines, *(f"Not read: {path.name}" for path in settings.unread)]


def _show(*lines: str) -> None:
    # A column's or a product's name must not move the cursor or recolour the terminal.
    print("\n".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in lines), flush=True)
