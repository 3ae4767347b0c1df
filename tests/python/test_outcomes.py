"""The look back at past plans, on made-up tables. The models' SQL is run directly, without dbt's seconds of start-up.

Weeks run from Monday 6 January 2025, which is week 0. A plan is made after week 25, for weeks 26 to 38.
"""

from datetime import date, timedelta

import duckdb
import numpy as np
import pandas as pd
import pytest
import yaml
from dbt_common.clients.jinja import get_template
from scipy import stats

from dbt_project import ROOT, macro_context

MODELS = ("past_plans", "past_shelves", "changes_made", "compared_stores", "measured_gains")
PLAN_WEEK, WEEKS = 26, 39
CONTEXT = macro_context("outcomes", "estimation/parameters") | {
    "config": lambda **_: "",
    "ref": lambda _, name: name,
    "assortment_keeps_history": lambda: True,
    "assortment_setting": {"period_days": 7}.get,
}


def monday(week):
    return date(2025, 1, 6) + timedelta(weeks=week)


def sunday(week):
    return monday(week) + timedelta(days=6)


def build(connection, *names):
    for name in names:
        (path,) = (ROOT / "models").rglob(f"{name}.sql")
        connection.execute(f"create temp table {name} as {get_template(path.read_text(), CONTEXT).render(CONTEXT)}")


def contract(mart):
    (model,) = yaml.safe_load((ROOT / "models" / "marts" / f"{mart}.yml").read_text())["models"]
    return {column["name"]: column["data_type"] for column in model["columns"]}


class Chain:
    """Every store keeps four products. The plan has it drop `old`, worth -2, and add `new`, worth 12."""

    def __init__(self, weeks=range(WEEKS)):
        self.weeks, self.history, self.spans, self.earnings, self.stores = weeks, [], [], [], []

    def store(self, before=100, after=100, changed=None, made=("old", "new"), closed=(), category="Milk", **plan):
        """`after` is earned in each of the plan's weeks, or from the week in which the store `changed`."""
        store = f"S{len(self.stores)}"
        self.stores.append((store, category))
        made = () if changed is None else made
        for product in "abcd":
            self.span(store, product, category=category)
        self.span(store, "old", last=changed - 1 if "old" in made else None, category=category)
        if "new" in made:
            self.span(store, "new", first=changed, category=category)
        for week in self.weeks:
            earned, is_open = after if week >= (changed or PLAN_WEEK) else before, week not in closed
            self.earnings.append((store, category, monday(week), sunday(week), 7 * is_open, earned * is_open))
        self.plan(store, category=category, **plan)
        return store

    def span(self, store, product, first=0, last=None, last_seen=None, category="Milk"):
        first, last = max(first, self.weeks[0]), self.weeks[-1] if last is None else last
        seen = monday(first), sunday(last if last_seen is None else last_seen)
        self.spans.append((store, category, product, monday(first), sunday(last), *seen))

    def plan(self, store, changes=None, run=1, week=PLAN_WEEK, **columns):
        changes = {"old": ("drop", -2), "new": ("add", 12)} if changes is None else changes
        shelf = {"run_id": f"run {run}", "solved_at": date(2030, 1, run), "store_id": store, "category": "Milk"}
        shelf |= {"cluster_id": "1", "objective": "profit", "period_days": 7}
        shelf |= {"history_end": sunday(week - 1), "plan_start": monday(week), "plan_end": sunday(week + 12)}
        for product, (action, value) in ({"a": ("keep", None)} | changes).items():
            self.history.append(shelf | {"product_id": product, "action": action, "change_value": value} | columns)

    def controls(self, afters=(100, 110, 120), **store):
        for after in afters:
            self.store(after=after, **store)
        return self

    def outcomes(self):
        shelf = "store_id varchar, category varchar"
        history = ", ".join(map(" ".join, contract("assortment__recommendation_history").items()))
        tables = {
            "int_assortment__week_dates(first_day date, last_day date)": [(monday(w), sunday(w)) for w in self.weeks],
            f"int_assortment__range_spans({shelf}, product_id varchar, in_range_from date, in_range_to date, "
            "seen_from date, seen_to date)": self.spans,
            f"int_assortment__shelf_earnings({shelf}, first_day date, last_day date, open_days double, "
            "earned double)": self.earnings,
            f"assortment__summary({shelf}, objective varchar)": [(*shelf, "profit") for shelf in self.stores],
            "assortment__store_clusters(store_id varchar, cluster_id varchar)": [(s, "1") for s, _ in self.stores],
        }
        with duckdb.connect(config={"threads": 1}) as connection:
            for table, rows in tables.items():
                connection.execute(f"create table {table}")
                connection.from_df(pd.DataFrame(rows)).insert_into(table.split("(")[0])
            connection.register("stored", pd.DataFrame(self.history))
            connection.execute(f"create table assortment__recommendation_history({history})")
            connection.execute("insert into assortment__recommendation_history by name from stored")
            build(connection, *(f"int_assortment__{name}" for name in MODELS), "assortment__outcomes")
            outcomes = connection.sql("from assortment__outcomes order by solved_at, category")
            assert dict(zip(outcomes.columns, map(str.lower, map(str, outcomes.types)), strict=True)) == contract(
                "assortment__outcomes"
            )
            rows = outcomes.to_arrow_table().to_pylist()
        for row in rows:
            figures = [row[f"measured_gain{end}"] for end in ("", "_low", "_high")]
            assert [figure is not None for figure in figures] == [row["status"] == "measured"] * 3
        return rows

    def outcome(self):
        (row,) = self.outcomes()
        return row


def has(row, **expected):
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    return True


def test_the_gain_is_what_a_store_earned_beyond_its_controls_growth():
    """The controls grew by 10%, so 130 is 20 more than was due. They stray with a standard deviation of 10."""
    chain = Chain().controls()
    chain.store(after=130, changed=PLAN_WEEK)
    row = chain.outcome()
    assert has(row, status="measured", measured_gain=20, changed_stores=1, control_stores=3)
    assert has(row, changes_recommended=8, changes_made=2, promised_gain=10, promised_gain_compared=10)
    assert has(row, before_start=monday(0), before_end=sunday(25), after_start=monday(27), after_end=sunday(38))
    margin = stats.t.ppf(0.95, 2) * 10 * np.sqrt(1 + 1 / 3)
    assert (row["measured_gain_low"], row["measured_gain_high"]) == pytest.approx((20 - margin, 20 + margin), abs=0.1)
    assert row["message"] == "1 changed store against 3 unchanged: the difference could be chance."


@pytest.mark.parametrize(("after", "gain", "words"), [(200, 360, "a gain, beyond"), (50, -240, "a loss, beyond")])
def test_gains_are_for_the_plans_own_period(after, gain, words):
    chain = Chain().controls(period_days=28)
    chain.store(after=after, changed=PLAN_WEEK, period_days=28)
    assert has(row := chain.outcome(), period_days=28, measured_gain=gain)
    assert words in row["message"]


def test_a_store_is_compared_with_its_own_cluster_and_size_where_those_have_enough_controls():
    chain = Chain().controls([100] * 4).controls([1500] * 4, before=1000)
    chain.controls([600] * 4, before=300, cluster_id="2")
    chain.store(after=101, changed=PLAN_WEEK)
    chain.store(before=1000, after=1510, changed=PLAN_WEEK)
    chain.store(before=1000, after=2100, changed=PLAN_WEEK, cluster_id="2")
    chain.store(before=56, after=1088, changed=PLAN_WEEK, cluster_id="3")  # all controls: 5,600 became 8,800
    assert has(row := chain.outcome(), measured_gain=1 + 10 + 100 + 1000)
    assert "their own cluster has too few: 1." in row["message"]


def test_the_weeks_compared_follow_the_rollout_and_a_store_that_changed_too_late_is_left_out():
    chain = Chain().controls([100] * 3)
    for week in (29, 34, 35):
        chain.store(after=107, changed=week)
    assert has(row := chain.outcome(), after_start=monday(35), measured_gain=14, changed_stores=2, control_stores=3)
    assert has(row, changes_made=6, promised_gain=30, promised_gain_compared=20)
    assert "1 changed too late" in row["message"]


def test_a_store_that_made_a_quarter_is_a_control_unless_that_held_most_of_the_value():
    chain = Chain().controls()
    others = dict.fromkeys("bcd", ("drop", 2))
    chain.store(after=110, changed=PLAN_WEEK, made=["new"], changes=others | {"new": ("add", 1)})
    chain.store(after=150, changed=PLAN_WEEK, made=["new"], changes=others | {"new": ("add", 30)})
    row = chain.outcome()
    assert has(row, changed_stores=1, control_stores=4, measured_gain=40)
    assert has(row, changes_made=2, promised_gain=31, promised_gain_compared=30)


def test_refitted_and_closed_stores_are_left_out_and_a_short_closure_is_no_loss():
    chain = Chain().controls()
    chain.store(after=130, changed=PLAN_WEEK, closed=[30, 31])
    chain.store(after=5, closed=range(30, 34))
    refitted = chain.store(after=900)
    for product in "xyz":
        chain.span(refitted, product, first=30)
    assert has(row := chain.outcome(), measured_gain=20, control_stores=3)
    assert "left out: 1 changed much else in the range, 1 had too little trade." in row["message"]


def test_only_changes_that_the_sales_bear_out_are_made():
    chain = Chain()
    drops = dict.fromkeys(("slow", "unknown", "sold out", "back again", "gone"), ("drop", 1))
    adds = dict.fromkeys(("never sold", "sold long ago", "tried"), ("add", 10))
    store = chain.store(changes=drops | adds | {"stays": ("add", 100)})
    chain.span(store, "slow", last_seen=20)
    chain.span(store, "sold out", last=37)
    chain.span(store, "back again", last=27)
    chain.span(store, "back again", first=33)
    chain.span(store, "gone", last=36)
    chain.span(store, "sold long ago", last_seen=3)
    chain.span(store, "tried", first=27, last=30)
    chain.span(store, "stays", first=38)
    assert has(row := chain.outcome(), changes_recommended=9, changes_made=2, changes_unclear=2, promised_gain=101)
    assert "too slowly to tell if they were made: 2." in row["message"]


@pytest.mark.parametrize(
    ("weeks", "controls", "store", "status", "made", "words"),
    [
        (range(39), 0, {"changes": {}}, "no_changes", 0, "changed no range"),
        (range(20), 3, {}, "too_few_weeks", None, "which begin on 2025-07-07"),
        (range(26), 3, {}, "too_few_weeks", None, "which begin on 2025-07-07"),
        (range(29), 3, {"changed": 26}, "too_few_weeks", 2, "under 4 of this plan's weeks"),
        (range(30), 3, {"changed": 26}, "too_few_weeks", 2, "since the stores changed"),
        (range(31), 3, {"changed": 26}, "measured", 2, "against 3 unchanged"),
        (range(22, 39), 3, {"changed": 26}, "measured", 2, "against 3 unchanged"),
        (range(23, 39), 3, {"changed": 26}, "too_few_weeks", 2, "assortment_history_start"),
        (range(30, 60), 3, {}, "too_few_weeks", None, "assortment_history_start"),
        (range(39), 3, {"after": 200}, "not_made", 0, "no gain to measure"),
        (range(60), 3, {"changed": 39}, "not_made", 0, "no gain to measure"),
        (range(39), 2, {"changed": 26}, "no_controls", 2, "1 changed and 2 unchanged"),
        (range(39), 3, {"changed": 26, "before": 0}, "no_controls", 2, "0 changed and 3 unchanged"),
    ],
)
def test_there_is_a_figure_only_with_weeks_changes_and_controls(weeks, controls, store, status, made, words):
    chain = Chain(weeks).controls([100] * controls)
    chain.store(**store)
    assert has(row := chain.outcome(), status=status, changes_made=made)
    assert words in row["message"]


def test_a_run_inherits_the_shelves_that_it_did_not_solve_again_but_not_those_from_other_sales():
    chain = Chain().controls()
    store = chain.store(after=130, changed=PLAN_WEEK)
    chain.plan(store, {"new": ("add", 7)}, run=2)
    chain.plan("S0", run=3, week=30)
    first, second, third = chain.outcomes()
    assert has(first, is_replaced=True, changes_recommended=8, promised_gain=10, measured_gain=20)
    assert has(second, is_replaced=False, changes_recommended=7, promised_gain=7, measured_gain=20)
    assert "do not add up" in second["message"]
    assert has(third, is_replaced=False, changes_recommended=2, status="not_made")


def test_the_releases_history_is_dated_by_its_run_and_promises_nothing():
    unknown = "history_end plan_start plan_end period_days objective cluster_id change_value"
    released = dict.fromkeys(unknown.split()) | {"solved_at": monday(PLAN_WEEK)}
    chain = Chain().controls(**released)
    chain.store(after=130, changed=PLAN_WEEK, **released)
    row = chain.outcome()
    assert has(row, plan_end=sunday(38), changes_made=2, measured_gain=20, objective="profit", period_days=7)
    assert has(row, promised_gain=None, promised_gain_compared=None)
    assert "without its dates" in row["message"]
    assert "without their values" in row["message"]


def test_a_shelf_without_values_leaves_the_others_promise():
    chain = Chain().controls()
    chain.store(changed=PLAN_WEEK)
    chain.store(changed=PLAN_WEEK, change_value=None)
    assert has(row := chain.outcome(), changes_made=4, promised_gain=10)
    assert "had no value: 2." in row["message"]


def test_a_promise_of_revenue_is_not_set_beside_profit():
    chain = Chain().controls(objective="revenue")
    chain.store(after=130, changed=PLAN_WEEK, objective="revenue")
    assert has(chain.outcome(), objective="profit", measured_gain=20, promised_gain=None)


def test_nine_intervals_in_ten_hold_the_gain_in_small_chains_of_unlike_stores():
    """Clusters grow at their own rates, and each store has both counting noise and luck of its own."""
    rng, chain, chains = np.random.default_rng(0), Chain(range(22, 31)), 300
    for category in range(chains):
        for number in range(14):
            size, has_changed = rng.lognormal(6, 0.5), number >= 10
            noise = rng.normal(0, np.hypot(size**0.5, 0.05 * size))
            after = size * (0.8, 1.3)[number % 2] + noise + 25 * has_changed
            changed = PLAN_WEEK if has_changed else None
            chain.store(size, after, changed, category=str(category), cluster_id=str(number % 2))
    held = [row["measured_gain_low"] <= 100 <= row["measured_gain_high"] for row in chain.outcomes()]
    assert len(held) == chains
    assert 0.85 <= np.mean(held) <= 0.95


def test_the_demos_earnings_and_ranges_are_those_of_its_sales_and_listings(demo):
    with duckdb.connect(str(demo.path), read_only=True) as connection:
        connection.execute("use main_assortment")
        build(connection, *(f"int_assortment__{name}" for name in ("week_dates", "range_spans", "shelf_earnings")))
        queries = (
            "select store_id, category, sum(earned) from int_assortment__shelf_earnings group by all order by all",
            "select store_id, sales.category, sum(revenue - quantity * unit_cost) from stg_assortment__sales as sales "
            "join stg_assortment__products using (product_id) group by all order by all",
            "select store_id, product_id from int_assortment__range_spans, stg_assortment__history "
            "where seen_to = history_end order by all",
            "select store_id, product_id from stg_assortment__listings, stg_assortment__history "
            "where history_end between coalesce(valid_from, history_end) and coalesce(valid_to, history_end) "
            "order by all",
        )
        earned, sold, in_range, listed = (connection.sql(query).fetchall() for query in queries)
    assert listed
    assert in_range == listed
    assert [row[2] for row in earned] == pytest.approx([row[2] for row in sold])
