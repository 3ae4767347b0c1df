"""Each kind of rule, declared once: the value that it takes, how it reads, and what it asks of a plan."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from assortment.arrays import Floats, Ints, Mask
from assortment.solvers.core.limits import Row
from assortment.wording import counted


@dataclass
class Draft:
    """A shelf's constraints, as its rules add to them one by one."""

    demand: Floats
    current: Mask | None
    max_products: int
    required: Mask
    allowed: Mask
    rows: list[Row] = field(default_factory=list)
    needs_a_product: bool = False  # an empty shelf has no shares of space, so it meets no rule on them


def _must_carry(shelf: Draft, members: Ints, _: float) -> None:
    shelf.required[members] = True


def _keep(shelf: Draft, members: Ints, _: float) -> None:
    if shelf.current is None:
        raise ValueError("the rule keep needs current, the range carried now")
    shelf.required[members] |= shelf.current[members]


def _exclude(shelf: Draft, members: Ints, _: float) -> None:
    shelf.allowed[members] = False


def _min_products(shelf: Draft, members: Ints, count: float) -> None:
    shelf.rows.append(Row(members, -count, per_product=-1.0))


def _max_products(shelf: Draft, members: Ints, count: float) -> None:
    if len(members) == len(shelf.demand):
        shelf.max_products = min(shelf.max_products, int(count))
    else:
        shelf.rows.append(Row(members, count, per_product=1.0))


def _max_changes(shelf: Draft, members: Ints, count: float) -> None:
    if shelf.current is None:
        raise ValueError("the rule max_changes needs current, the range carried now")
    now = shelf.current[members]
    shelf.rows.append(Row(members, count - int(now.sum()), per_product=np.where(now, -1.0, 1.0)))


def _min_space_share(shelf: Draft, members: Ints, share: float) -> None:
    if share > 0:
        shelf.rows.append(Row(members, 0.0, per_space=-1.0, on_total=share))
        shelf.needs_a_product = True


def _max_space_share(shelf: Draft, members: Ints, share: float) -> None:
    if share == 0:
        shelf.allowed[members] = False
    elif share < 1 and len(members):
        shelf.rows.append(Row(members, 0.0, per_space=1.0, on_total=-share))
    shelf.needs_a_product |= share < 1 and len(members) > 0


def _min_demand_coverage(shelf: Draft, members: Ints, share: float) -> None:
    if (demand := shelf.demand[members]).any():
        shelf.rows.append(Row(members, -share, per_product=-demand / demand.sum()))


class RuleKind(NamedTuple):
    value: Literal["count", "share"] | None
    needs_products: bool  # if not, a rule that names none is on the whole shelf
    add_to: Callable[[Draft, Ints, float], None]  # given the members' positions and the value
    words: Callable[[float], str]
    # For a clash: how near the rule can come, given its value and the least by which its row is exceeded.
    best_case: Callable[[float, float], str] | None = None


KINDS = {
    "must_carry": RuleKind(None, True, _must_carry, lambda _: "Carry"),
    "keep": RuleKind(None, True, _keep, lambda _: "Keep"),
    "exclude": RuleKind(None, True, _exclude, lambda _: "Do not carry"),
    "min_products": RuleKind(
        "count",
        False,
        _min_products,
        lambda count: f"At least {counted(count, 'product')}",
        lambda count, short: f"At most {counted(abs(count - short), 'such product')} can be carried.",
    ),
    "max_products": RuleKind(
        "count",
        False,
        _max_products,
        lambda count: f"At most {counted(count, 'product')}",
        lambda count, over: f"{counted(count + over, 'such product')} must be carried.",
    ),
    "max_changes": RuleKind(
        "count",
        False,
        _max_changes,
        lambda count: f"At most {counted(count, 'change')}",
        lambda count, over: f"It takes at least {counted(count + over, 'change')}.",
    ),
    "min_space_share": RuleKind(
        "share", True, _min_space_share, lambda share: f"At least {100 * share:g}% of the space"
    ),
    "max_space_share": RuleKind(
        "share", True, _max_space_share, lambda share: f"At most {100 * share:g}% of the space"
    ),
    "min_demand_coverage": RuleKind(
        "share",
        False,
        _min_demand_coverage,
        lambda share: f"Cover {100 * share:g}% of demand",
        lambda share, short: f"At most {abs(share - short):.1%} of the demand can be covered.",
    ),
}


def describe(kind: str, value: float | None, subject: str | None, origin: str = "rule") -> str:
    """A rule in a buyer's words. `subject` names its products, such as "brand Own Label"."""
    joint = " for " if KINDS[kind].value else " "
    about = "" if subject is None else joint + subject
    return f"{KINDS[kind].words(value or 0.0)}{about} ({kind if origin == 'rule' else origin})"
