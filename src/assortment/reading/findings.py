"""What the reader tells the user: a refusal stops the run, a finding becomes a row of assortment__data_issues."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

Severity = Literal["info", "warning"]


class Question(NamedTuple):
    """A var that would settle a refusal, and its value for each way that the file may read."""

    var: str
    choices: dict[str, str]


class Refusal(Exception):
    """An input that cannot be planned on. The message gives the place, an example and the remedy."""

    def __init__(self, message: str = "", question: Question | None = None) -> None:
        super().__init__(message)
        self.question = question


class Unreadable(Refusal):
    """A cell that is not what its column holds. It may belong to a footer, which the tidying reader skips."""


class Finding(NamedTuple):
    issue: str
    severity: Severity
    row_count: int
    example: str | None
    treatment: str


def listing(items: Iterable[object], most: int = 40) -> str:
    """Quoted and cut short, for a message."""
    quoted = [f'"{str(item)[:80]}"' for item in items]
    return ", ".join(quoted[:most]) + (f" and {len(quoted) - most} more" if len(quoted) > most else "")


def rows(count: int) -> str:
    return f"{count:,} row{'s' * (count != 1)}"
