"""Trains the two scoring models on a bounded sample of the solved shelves: int_assortment__score_models."""

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation
from threadpoolctl import threadpool_limits

from assortment.arrays import Floats, Ints
from assortment.pipeline.batches import Tables, read_problems
from assortment.pipeline.settings import Recipe, Settings
from assortment.scoring.features import FEATURES, feature_matrix
from assortment.scoring.labels import Planned, marginal_scores
from assortment.scoring.rows import Reader, Rows

# The sample grows with the run, between these numbers of shelves, so that its cost stays a small share.
FEWEST_SHELVES, MOST_SHELVES, ONE_SHELF_IN = 120, 400, 100
MOST_SAMPLED_ROWS = 200_000
MOST_EXAMPLES = 12_000
HELD_OUT_BY = {"demand": "shelf", "attributes": "product"}

_ACCURACY = {"model": pa.string(), "is_used": pa.bool_()}
_ACCURACY |= dict.fromkeys(("training_rows", "held_out_rows", "held_out_groups"), pa.int64())
_ACCURACY |= dict.fromkeys(("r2", "mean_absolute_error", "rank_correlation"), pa.float64())
_FEATURE = {"feature": pa.string(), "description": pa.string(), "importance": pa.float64()}
SCHEMA = pa.schema(
    {
        "basis": pa.string(),
        "held_out_by": pa.string(),
        "weights": pa.string(),
        "accuracy": pa.list_(pa.struct(_ACCURACY)),
        "features": pa.list_(pa.struct(_FEATURE)),
    }
)


def train_models(tables: Tables, products: DuckDBPyRelation, plans: DuckDBPyRelation, settings: Settings) -> pa.Table:
    """One row a basis."""
    if "product_scores" in settings.recipe.skip:
        return SCHEMA.empty_table()
    # Imported on demand: scikit-learn takes a second to load, which a run without scores need not pay.
    from assortment.scoring.fitting import Examples, fit_best

    seed = settings.recipe.options.seed
    reader = Reader(tables.shelves, tables.candidates, products)
    rows, labels = _labelled_sample(tables, reader, plans, settings.recipe)
    kept = _thinned(rows.shelf, np.flatnonzero(rows.has_sales & np.isfinite(labels)), np.random.default_rng(seed))
    records = []
    for basis, held_out_by in HELD_OUT_BY.items():
        group = rows.shelf if held_out_by == "shelf" else rows.product
        examples = Examples(feature_matrix(rows, basis), np.arcsinh(labels), rows.shelf, group).where(kept)
        # Sums over several threads do not repeat exactly, and training magnifies the difference.
        with threadpool_limits(1, user_api="blas"):
            fit = fit_best(examples, seed)
        features = [
            {"feature": name, "description": description, "importance": None if np.isnan(share) else share}
            for (name, description), share in zip(FEATURES[basis], fit.importance, strict=True)
        ]
        values = (basis, held_out_by, fit.predictor.to_json(), fit.accuracy, features)
        records.append(dict(zip(SCHEMA.names, values, strict=True)))
    return pa.Table.from_pylist(records, SCHEMA)


def _sample_shelves(tables: Tables, plans: DuckDBPyRelation, seed: int) -> DuckDBPyRelation:
    solved = plans.filter("status in ('optimal', 'feasible') and space_used > 0").select("store_id, category")
    shelves = tables.shelves.filter("skip_reason is null").join(solved, "store_id, category", how="semi")
    draw = f"order by md5(concat_ws('|', {seed}, store_id, category)), shelf_number"
    return shelves.select(
        f"""
        shelf_number, row_number() over ({draw}) as place, sum(products) over ({draw}) as rows_so_far,
        least(greatest(count(*) over () // {ONE_SHELF_IN}, {FEWEST_SHELVES}), {MOST_SHELVES}) as wanted
        """
    ).filter(f"place <= 4 or (place <= wanted and rows_so_far <= {MOST_SAMPLED_ROWS})")


def _labelled_sample(tables: Tables, reader: Reader, plans: DuckDBPyRelation, recipe: Recipe) -> tuple[Rows, Floats]:
    """The sampled shelves' rows, and their labels: NaN where there is none."""
    numbers = [number for number, *_ in _sample_shelves(tables, plans, recipe.options.seed).fetchall()]
    condition = f"shelf_number in ({', '.join(map(str, numbers))})" if numbers else "false"
    rows, sampled = reader.read(condition), tables.shelves.filter(condition)
    stored = plans.select("store_id, category, products as lines").join(sampled, "store_id, category")
    stored = stored.select("store_id, category, shelf_number, lines").to_arrow_table()
    plan_of = {
        (store.as_py(), category.as_py()): (number.as_py(), lines.values)
        for store, category, number, lines in zip(*stored.columns, strict=True)
    }

    labels = np.full(len(rows.shelf), np.nan)
    for category, shelf, problem in read_problems(tables._replace(shelves=sampled), recipe):
        number, lines = plan_of[shelf.store_id, category.name]
        plan = _as_planned(lines, category.positions(lines.field("product_id")), shelf.products)
        scores = marginal_scores(problem, plan, recipe.options.model)
        if scores is not None:
            own = np.flatnonzero((rows.shelf_number == number) & rows.has_sales)
            products = category.positions(reader.product_ids.take(rows.product[own]))
            labels[own] = scores[np.searchsorted(shelf.products, products)]
    return rows, labels


def _as_planned(lines: pa.StructArray, products: Ints, on_shelf: Ints) -> Planned:
    """A shared range may hold products that are no candidates in this store. They have no demand here."""
    units = lines.field("units").to_numpy()
    known = np.isin(products, on_shelf) & (units > 0)
    at = np.searchsorted(on_shelf, products[known])
    plan = Planned(np.zeros(len(on_shelf), np.int64), np.zeros(len(on_shelf)), np.zeros(len(on_shelf)))
    for name, column in plan._asdict().items():
        column[at] = lines.field(name).fill_null(0).to_numpy()[known]
    return plan


def _thinned(shelf: Ints, labelled: Ints, rng: np.random.Generator) -> Ints:
    """At most MOST_EXAMPLES rows, taken from the shelves in turn, so that large shelves do not crowd out small ones."""
    shuffled = labelled[np.lexsort((rng.random(len(labelled)), shelf[labelled]))]
    turn = np.arange(len(shuffled)) - np.searchsorted(shelf[shuffled], shelf[shuffled])
    return np.sort(shuffled[np.argsort(turn, kind="stable")[:MOST_EXAMPLES]])
