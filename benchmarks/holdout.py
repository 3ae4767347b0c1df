"""Forecasts on real sales, judged by the 13 weeks that followed. None are shipped: name folders of Parquet tables.

python -m benchmarks.holdout FOLDER@CUT ...           # CUT is the first date that the run does not see
python -m benchmarks.holdout --seasons FOLDER@CUT ... # with and without the years that show the seasons
python -m benchmarks.holdout --stock FOLDER           # what `stock` changes, checked by hiding days in stock
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.estimation import FOLDER, build
from benchmarks.harness import argument_parser, print_table
from benchmarks.reference.chain import write_tables
from benchmarks.reference.holdout import PAIR, judge

HORIZON = pd.Timedelta(weeks=13)
HIDDEN_PRODUCTS, HIDDEN_DAYS = 0.25, 0.4


def read(folder, table):
    rows = pd.read_parquet(Path(folder) / f"{table}.parquet")
    return rows.assign(**{name: pd.to_datetime(rows[name]) for name in rows if name.endswith("_date")})


def demand_at(folder, cut=None, **variables):
    """assortment__demand in units a week, from the sales before the cut."""
    end = None if cut is None else (cut - pd.Timedelta(days=1)).date()
    with build("holdout", folder, "demand", history_end=end, **variables) as built:
        return built.sql("select * replace (demand * visits as demand) from assortment__demand").df()


def judged(folder, cut, demand):
    # Only the forecasts are judged here, so one add stands in for the plans.
    return judge(read(folder, "sales"), read(folder, "products"), cut, demand, demand.head(1).assign(action="add"))


def holdout_row(folder, cut):
    demand = demand_at(folder, cut)
    found = judged(folder, cut, demand)
    return {
        "Data": Path(folder).name,
        "Cut": cut.date(),
        "Error": f"{found['error_established']:.1%}",
        "Over naive": f"{found['error_established'] / found['error_established_naive']:.3f}",
        "Entries": f"{found['entries']:,}",
        "Forecast": f"{found['entries_forecast']:.0%}",
        "Their error over naive": f"{found['error_entries'] / found['error_entries_naive']:.2f}",
        "Their bias": f"{found['bias_entries']:+.0%}",
    }


def seasons_row(folder, cut):
    """Fifty weeks of history are too few for any season, and are otherwise nearly the default year."""
    start = (cut - pd.Timedelta(weeks=50)).date()
    forecasts = {"seasons": demand_at(folder, cut), "none": demand_at(folder, cut, history_start=start)}
    sales = read(folder, "sales")
    ahead = sales[sales.sale_date.between(cut, cut + HORIZON, inclusive="left")].groupby(PAIR).quantity.sum() / 13
    both = forecasts["none"].query("is_carried")[PAIR]
    row = {"Data": Path(folder).name, "Cut": cut.date()}
    for name, demand in forecasts.items():
        row[f"Shares, {name}"] = f"{judged(folder, cut, demand)['error_established']:.1%}"
        weekly = both.merge(demand).set_index(PAIR).demand
        actual = ahead.reindex(weekly.index, fill_value=0)
        row[f"Units, {name}"] = f"{(weekly - actual).abs().sum() / actual.sum():.1%}"
    return row


def stock_rows(folder):
    """Hiding days on which a product was fully in stock makes stock-outs whose lost sales are known."""
    tables = {path.stem: read(folder, path.stem) for path in Path(folder).glob("*.parquet")}
    rng, stock = np.random.default_rng(0), tables["stock"]
    is_chosen = rng.random(len(stock))[stock.groupby(PAIR).ngroup()] < HIDDEN_PRODUCTS
    is_hidden = is_chosen & (stock.in_stock == 1) & (rng.random(len(stock)) < HIDDEN_DAYS)
    hidden_days = pd.MultiIndex.from_frame(stock[is_hidden][[*PAIR, "stock_date"]])
    sales = tables["sales"][~pd.MultiIndex.from_frame(tables["sales"][[*PAIR, "sale_date"]]).isin(hidden_days)]
    hidden = tables | {"sales": sales, "stock": stock.assign(in_stock=stock.in_stock.mask(is_hidden, 0))}

    def demand(inputs, has_stock):
        source = FOLDER / "inputs" / "stock"
        shutil.rmtree(source, ignore_errors=True)
        write_tables({name: rows for name, rows in inputs.items() if has_stock or name != "stock"}, source)
        return demand_at(source).set_index(PAIR).demand

    chosen = pd.MultiIndex.from_frame(stock[is_hidden][PAIR].drop_duplicates())
    whole = {has_stock: demand(tables, has_stock) for has_stock in (False, True)}
    for has_stock, before in whole.items():
        after = demand(hidden, has_stock).reindex(chosen)
        yield {
            "`stock` given": has_stock,
            "Demand, over that without": f"{before.reindex(chosen).sum() / whole[False].reindex(chosen).sum():.3f}",
            "Change when days are hidden": f"{after.sum() / before.reindex(chosen).sum() - 1:+.1%}",
        }


def main() -> None:
    parser = argument_parser(__doc__)
    for name in ("cuts", "--seasons"):
        parser.add_argument(name, nargs="*", default=[], type=lambda text: text.rsplit("@", 1))
    parser.add_argument("--stock")
    arguments = parser.parse_args()
    for title, make_row, cuts in (
        ("Hold-outs", holdout_row, arguments.cuts),
        ("Seasons", seasons_row, arguments.seasons),
    ):
        if cuts:
            print_table(title, [make_row(folder, pd.Timestamp(cut)) for folder, cut in cuts])
    if arguments.stock:
        print_table("Stock", stock_rows(arguments.stock))
    if not (arguments.cuts or arguments.seasons or arguments.stock):
        print(__doc__)


if __name__ == "__main__":
    main()
