"""What the benchmarks share: arguments, timing and tables."""

import argparse
import time
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")
ROOT = Path(__file__).resolve().parents[1]
OUT = ROOT / "out" / "benchmarks"


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="small sizes, to check that the benchmark runs")
    return parser


def timed(call: Callable[..., Result], *arguments: Any, **keywords: Any) -> tuple[Result, float]:
    """The result and its CPU seconds, which other work on the machine disturbs less than it does the clock."""
    start = time.process_time()
    result = call(*arguments, **keywords)
    return result, time.process_time() - start


def print_table(title: str, rows: Iterable[Mapping[str, object]]) -> None:
    """Markdown, as the docs hold it."""
    rows = list(rows)
    columns = list(dict.fromkeys(column for row in rows for column in row))
    lines = [columns, ["---"] * len(columns), *([str(row.get(column, "")) for column in columns] for row in rows)]
    print(f"\n### {title}\n", *(f"| {' | '.join(line)} |" for line in lines), sep="\n", flush=True)
