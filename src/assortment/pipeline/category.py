"""What the shelves of one category share: the catalogue, substitution, rules and what-if ranges."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray
from scipy import sparse

from assortment.arrays import Floats, Ints
from assortment.rule_kinds import describe
from assortment.substitution import Substitution, layered, nested


class CategoryRule(NamedTuple):
    kind: str
    value: float | None
    products: Ints | None  # catalogue positions; None for the whole shelf
    description: str
    origin: str


class Proposal(NamedTuple):
    range_name: str
    product: int
    units: int
    action: str | None  # with one, the range is a change to the plan


@dataclass(frozen=True, eq=False)
class Pattern:
    """One kind of substitution, α or β, over the whole catalogue."""

    by_demand: bool
    layers: list[tuple[Ints, float]]  # each one's codes and strength; the first is the widest
    own_weight: float | None  # for the rule `learned`; the other rules' rows add up to 1
    rest: Floats
    pairs: Any

    def on_shelf(self, products: Ints, demand: Floats) -> Substitution:
        weight = demand if self.by_demand else np.ones(len(products))
        layers = [(codes[products], strength) for codes, strength in self.layers]
        pairs = None if self.pairs is None else self.pairs[products][:, products]
        if self.own_weight is None:
            return layered(weight, layers[1:], pairs, self.rest[products])
        return nested(weight, layers, self.own_weight, pairs, self.rest[products])

    def content(self) -> list[bytes]:
        pairs = () if self.pairs is None else (self.pairs.indptr, self.pairs.indices, self.pairs.data)
        layers = (part for layer in self.layers for part in layer)
        arrays = (self.by_demand, self.own_weight or 0.0, self.rest, *pairs, *layers)
        return [np.asarray(array).tobytes() for array in arrays]


@dataclass(frozen=True, eq=False)
class Category:
    name: str
    product_ids: pa.Array
    columns: dict[str, NDArray[Any]]  # by their names in Problem, but shelf_life_days
    prices: Floats
    segments: Ints  # positions in `segment_names`; -1 for none
    segment_names: list[str]
    alpha: Pattern
    beta: Pattern | None
    rules: dict[str | None, list[CategoryRule]]  # by store; None is every store
    proposals: dict[str | None, list[Proposal]]

    def positions(self, product_ids: Any) -> Ints:
        return _positions(product_ids, self.product_ids)

    def rules_for(self, store_id: str) -> list[CategoryRule]:
        return self.rules.get(None, []) + self.rules.get(store_id, [])

    def proposals_for(self, store_id: str) -> list[Proposal]:
        return self.proposals.get(None, []) + self.proposals.get(store_id, [])


def as_category(row: pa.Table) -> Category:
    """From one row of int_assortment__categories."""
    catalogue, pairs, rule_rows, what_ifs = (
        pa.Table.from_struct_array(row[name].combine_chunks().flatten())
        for name in ("catalogue", "pairs", "rules", "what_ifs")
    )
    ids = catalogue["product_id"].combine_chunks()
    for_solvers = pa.Table.from_struct_array(catalogue["solver_columns"])
    columns = {name: for_solvers[name].to_numpy() for name in for_solvers.column_names}
    alpha, beta = (_pattern(prefix, catalogue, pairs, ids) for prefix in ("alpha", "beta"))

    position = {name: at for at, name in enumerate(ids.to_pylist())} if len(rule_rows) or len(what_ifs) else {}
    rules, proposals = defaultdict(list), defaultdict(list)
    for rule in rule_rows.to_pylist():
        products = None if rule["product_ids"] is None else np.array([position[name] for name in rule["product_ids"]])
        description = describe(rule["rule"], rule["value"], rule["subject"], rule["origin"])
        rules[rule["store_id"]].append(CategoryRule(rule["rule"], rule["value"], products, description, rule["origin"]))
    for line in what_ifs.to_pylist():
        if line["units"] != 0 or line["action"] == "drop":
            proposal = Proposal(
                line["range_name"], position[line["product_id"]], int(line["units"] or 0), line["action"]
            )
            proposals[line["store_id"]].append(proposal)
    own_beta = None if beta.content() == alpha.content() else beta
    segments = catalogue["segment"].combine_chunks().dictionary_encode()
    return Category(
        name=row["category"][0].as_py(),
        product_ids=ids,
        columns=columns,
        prices=catalogue["price"].to_numpy(),
        segments=np.asarray(segments.indices.fill_null(-1), np.int64),
        segment_names=segments.dictionary.to_pylist(),
        alpha=alpha,
        beta=own_beta,
        rules=dict(rules),
        proposals=dict(proposals),
    )


def _positions(product_ids: Any, catalogue_ids: pa.Array) -> Ints:
    return np.asarray(pc.index_in(product_ids, value_set=catalogue_ids), np.int64)


def _pattern(prefix: str, catalogue: pa.Table, pairs: pa.Table, ids: pa.Array) -> Pattern:
    by_demand, strengths, own_weight = (
        catalogue[f"{prefix}_{name}"][0].as_py() for name in ("by_demand", "strengths", "own_weight")
    )
    codes = np.asarray(pc.list_flatten(catalogue[f"{prefix}_codes"]), np.int64).reshape(len(ids), -1)
    matrix = None
    if len(pairs):
        ends = tuple(_positions(pairs[end], ids) for end in ("from_product_id", "to_product_id"))
        matrix = sparse.csr_array((np.asarray(pairs[prefix].fill_null(0), float), ends), shape=(len(ids), len(ids)))
    layers = list(zip(codes.T, strengths, strict=True))
    return Pattern(by_demand, layers, own_weight, np.asarray(catalogue[f"{prefix}_rest"], float), matrix)
