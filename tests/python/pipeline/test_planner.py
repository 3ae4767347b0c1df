import pytest

from planning_tables import Planner, carried, margin_update, results


@pytest.mark.parametrize(
    ("model", "method"),
    [
        ("stochastic", "auto"),
        ("stochastic", "greedy"),
        ("deterministic", "milp"),
        ("scenario", "auto"),
        ("knapsack", "auto"),
    ],
)
def test_plans_fit_and_are_never_worse_than_the_current_range(model, method):
    plans = Planner(stores=2).run(model=model, method=method, workers=1)
    assert len(plans) == 4
    for row in plans.values():
        assert row["status"] in ("optimal", "feasible"), row["message"]
        assert row["space_used"] <= row["capacity"] * (1 + 1e-9)
        assert row["expected_profit"] >= row["current_profit"] > 0
        assert sum(product["expected_profit"] for product in row["products"]) == pytest.approx(row["expected_profit"])


def test_one_shelfs_trouble_stays_there():
    planner = Planner()
    before = planner.run()
    planner.sql("update candidates set demand = -1 where shelf_number = 1 and product_id = 'Milk03'")
    planner.add_rule("S1", "must_carry", "Milk04")
    planner.add_rule("S1", "exclude", "Milk04")
    after = planner.run(full_refresh=True)

    broken, clashing = after.pop(("S0", "Milk")), after.pop(("S1", "Milk"))
    assert (broken["status"], clashing["status"]) == ("failed", "infeasible")
    assert "demand" in broken["message"]
    assert "Carry Milk04 (must_carry)" in clashing["message"]
    assert "Do not carry Milk04 (exclude)" in clashing["message"]
    assert broken["products"] == clashing["products"] == []
    assert results(after).items() <= results(before).items()


def test_a_current_range_that_cannot_fit_has_no_profit():
    planner = Planner(stores=1)
    planner.sql("update shelves set capacity = 3")
    for row in planner.run().values():
        assert row["current_profit"] is None
        assert "cannot fit" in row["message"]
        assert row["expected_profit"] > 0


def test_a_current_range_that_breaks_a_rule_is_still_valued():
    planner = Planner(stores=1)
    free = planner.run()["S0", "Milk"]
    best = max(free["products"], key=lambda product: product["is_carried"] * product["expected_profit"])["product_id"]
    planner.add_rule(None, "exclude", best)
    bound = planner.run()["S0", "Milk"]
    assert best not in carried(bound)
    assert bound["current_profit"] == pytest.approx(free["current_profit"])
    assert bound["rule_cost"] == pytest.approx(free["expected_profit"] - bound["expected_profit"], rel=0.05)
    assert "breaks a rule" in bound["message"]


def test_a_drop_is_judged_on_its_demand_even_where_the_best_units_would_starve_it():
    planner = Planner(stores=1)
    planner.sql("update shelves set visits = 20000")
    planner.sql(margin_update("Milk01", 0.01))
    (cheap,) = (line for line in planner.run()["S0", "Milk"]["products"] if line["product_id"] == "Milk01")
    assert cheap["units"] == 0
    assert cheap["judged_sales"] > 0.85 * cheap["first_choice"] > 10


def test_a_what_if_never_alters_the_plan():
    planner = Planner(stores=1)
    planner.sql("update candidates set is_candidate = false where product_id = 'Milk00'")
    before = planner.run()["S0", "Milk"]
    lines = [("today", product["product_id"]) for product in before["products"] if product["is_carried"]]
    planner.session.execute(
        "update categories set what_ifs = ? where category = 'Milk'",
        [[{"range_name": name, "product_id": product} for name, product in [*lines, ("new", "Milk00")]]],
    )
    after = planner.run()["S0", "Milk"]
    profits = {what_if["range_name"]: what_if["profit"] for what_if in after["what_ifs"]}
    assert after["products"] == before["products"]
    assert profits["today"] == pytest.approx(before["current_profit"])
    assert 0 < profits["new"] < profits["today"]


def test_skipped_explanations_leave_the_plan_as_it_is():
    full = Planner().run()
    bare = Planner().run(skip=["demand_transfer", "space_curve", "sensitivity", "rule_costs"])
    assert any(row["transfers"] and row["space_curve"] for row in full.values())
    for shelf, row in bare.items():
        assert (carried(row), row["expected_profit"]) == (carried(full[shelf]), full[shelf]["expected_profit"])
        assert row["transfers"] == row["space_curve"] == []
        assert all(product["holds_across_delta"] is None for product in row["products"])


def test_a_group_shares_one_range_with_units_of_its_own():
    planner = Planner(stores=4)
    apart = planner.run()
    planner.sql("update shelves set range_number = category = 'Tea'")
    planner.sql("delete from candidates where shelf_number = 1 and product_id = 'Milk00'")
    planner.add_rule("S0", "must_carry", "Tea05")
    for rule in ("must_carry", "exclude"):
        planner.add_rule("S3", rule, "Tea01")
    together = planner.run(plan_by="chain")

    assert together.pop(("S3", "Tea"))["status"] == "infeasible"
    assert "Tea05" in carried(together["S1", "Tea"])
    for category in ("Milk", "Tea"):
        rows = [row for shelf, row in together.items() if shelf[1] == category]
        assert len({frozenset(carried(row)) for row in rows}) == 1
        assert len({frozenset(carried(row)) for shelf, row in apart.items() if shelf[1] == category}) > 1
        assert len({row["space_used"] for row in rows}) > 1
        assert all(row["space_used"] <= row["capacity"] * (1 + 1e-9) for row in rows)


def test_a_run_that_solves_no_shelf_stops_and_says_why():
    planner = Planner(stores=1)
    planner.sql("update candidates set demand = -1")
    (row,) = planner.run().values()
    assert row["status"] == "stopped"
    assert "No shelf could be solved" in row["message"]
    assert "demand" in row["message"]
