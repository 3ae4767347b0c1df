import pytest

from assortment import Problem, Rule
from assortment.options import Options
from assortment.solvers.feasibility.clash import explain_clash
from assortment.solvers.feasibility.search import find_feasible
from tiny_shelves import fitting_plans, obeying, tiny_shelf

MILK = Rule("must_carry", products=[0], label="must carry Milk")
CREAM = Rule("must_carry", products=[1], label="must carry Cream")
NO_MILK = Rule("exclude", products=[0], label="exclude Milk")


def test_names_a_minimal_set_of_rules():
    """By enumeration, the rules named clash, and without any one of them they do not."""
    sizes = []
    for seed in range(120):
        shelf = tiny_shelf(seed, most_rules=7)
        if len(obeying(shelf, fitting_plans(shelf), shelf["rules"])):
            continue
        message = explain_clash(Problem(**shelf), Options())
        named = [rule for rule in shelf["rules"] if str(rule) in message]
        if "a limit of" not in message:
            shelf["max_products"] = None
        if "a capacity of" in message:
            plans = fitting_plans(shelf)
        else:
            plans = fitting_plans(shelf | {"capacity": 1.3 * shelf["capacity"]})
        assert not len(obeying(shelf, plans, named)), (seed, message)
        if "a capacity of" in message:
            assert all(len(obeying(shelf, plans, set(named) - {rule})) for rule in named), (seed, message)
        for rule in named:
            roomy = shelf | {"capacity": 1e4, "rules": [other for other in named if other is not rule]}
            assert find_feasible(Problem(**roomy), Options()).units is not None, (seed, message)
        sizes.append(len(named))
    assert {1, 2, 3} <= set(sizes)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (
            {"rules": [MILK, CREAM, NO_MILK]},
            "The rules “must carry Milk” and “exclude Milk” cannot be met together on this shelf. "
            "The same product is both required and excluded. Relax or remove one of these rules.",
        ),
        (
            {"rules": [MILK, Rule("max_products", 2), CREAM], "capacity": 6.5},
            "The rules “must carry Milk” and “must carry Cream” cannot be met together on this shelf with a capacity "
            "of 6.5. The minimum facings of the 2 products that must be carried take 7. "
            "Relax or remove one of these rules, or give the shelf more space.",
        ),
        ({"rules": [MILK, CREAM], "max_products": 1}, "2 products must be carried, and at most 1 may be."),
        ({"rules": [Rule("min_products", 3)]}, "At most 2 such products can be carried. A capacity of 12 would be"),
        ({"rules": [NO_MILK, Rule("min_demand_coverage", 0.9)]}, "At most 50.0% of the demand can be covered."),
        ({"rules": [NO_MILK, CREAM, Rule("max_changes", 1)], "current": [1, 0, 0]}, "It takes at least 2 changes."),
        ({"rules": [MILK, Rule("min_space_share", 0.8, [2])]}, "A capacity of 15 would be enough."),
    ],
)
def test_gives_figures_and_a_remedy(arguments, expected):
    """The figures are those of a hand calculation."""
    shelf = {"margin": [1, 1, 1], "demand": [5, 3, 2], "min_units": [3, 4, 5], "capacity": 10}
    assert expected in explain_clash(Problem(**shelf | arguments), Options())


def test_a_long_list_of_rules_is_cut_short():
    """Of 60 required products, 31 overfill the shelf; 20 are named and the rest counted."""
    rules = [Rule("must_carry", products=[i]) for i in range(60)]
    message = explain_clash(Problem(margin=[1] * 60, demand=1, capacity=30, rules=rules), Options())
    assert message.count("must_carry") == 20
    assert "and 11 more" in message


def test_a_clash_with_the_models_own_limits_is_explained():
    """Milk's minimum facing of 1 fits, but not its demand of 10, which the deterministic model must stock."""
    problem = Problem(margin=[1, 1], demand=10, capacity=8, rules=[Rule("max_products", 1), MILK])
    message = explain_clash(problem, Options("deterministic"))
    assert message.startswith("The rule “must carry Milk” cannot be met on this shelf with a capacity of 8.")
    assert "stocks all of a product's demand" in message
