"""What each decision asks of each shelf, and the decisions that cannot be applied."""

from itertools import product

import pytest

from assortment.reading.findings import Refusal
from input_files import Inputs, write

HEADER = "store_id,product_id,action,decision,note\n"
# What a decision asks of the store that carries the product now, and of the one that does not.
OWN = {
    "add,accept": ("carry", "carry"),
    "drop,reject": ("carry", "carry"),
    "add,reject": ("not_carry", "not_carry"),
    "drop,accept": ("not_carry", "not_carry"),
    "add,": (None, None),
}
FOR_ALL = OWN | {"drop,reject": ("carry", None), "add,reject": (None, "not_carry")}


def decide(folder, rows, products=("1", "2", "gone"), rules=""):
    """The store `has` carries every product, and `lacks` none. `other` sells only another category."""
    sales = [f"2025-03-03,{store},{name},1,2" for store in ("has", "lacks") for name in products]
    catalogue = [f"{name},Milk,{name == 'gone'}" for name in products]
    sales_header = "sale_date,store_id,product_id,quantity,revenue"
    write(folder / "sales.csv", "\n".join([sales_header, *sales, "2025-03-03,other,tea,1,2"]))
    write(folder / "products.csv", "\n".join(["product_id,category,is_discontinued", *catalogue, "tea,Tea,no"]))
    write(folder / "decisions.csv", HEADER + "\n".join(rows))
    inputs = Inputs(input_dir=str(folder))
    shelves = "select *, null::varchar as skip_reason from stg_assortment__shelf_sales"
    inputs.build("stg_assortment__shelf_sales")
    inputs.stand_in("int_assortment__shelf_estimates", shelves)
    inputs.stand_in("int_assortment__shelves", shelves)
    inputs.stand_in(
        "int_assortment__demand",
        f"select 'has' as store_id, unnest({list(products)}) as product_id, true as is_carried",
    )
    inputs.stand_in(
        "int_assortment__rules",
        f"from (values ('', 'max_changes', ['']), {rules}) as rules (store_id, rule, product_ids)",
    )
    return inputs


def reached(inputs, columns):
    rows = inputs.fetch(f"select store_id, product_id, {columns} from {inputs.build('int_assortment__decisions')}")
    assert len(rows) == len({row[:2] for row in rows})
    return {row[:2]: row[2:] for row in rows}


def issues(inputs):
    return set(inputs.fetch(f"select issue, example from {inputs.build('int_assortment__decision_issues')}"))


def test_a_stores_own_decision_comes_before_one_for_all_stores_in_every_combination(tmp_path):
    cases = {f"p{number}": case for number, case in enumerate(product(OWN, FOR_ALL))}
    rows = [f"{store},{name},{own}," for name, (own, _) in cases.items() for store in ("has", "lacks")]
    inputs = decide(tmp_path, [*rows, *(f",{name},{wide}," for name, (_, wide) in cases.items())], cases)
    expected, overrides = {}, set()
    for (name, (own, wide)), (place, store) in product(cases.items(), enumerate(("has", "lacks"))):
        own_outcome, wide_outcome = OWN[own][place], FOR_ALL[wide][place]
        if own_outcome or wide_outcome:
            expected[store, name] = (own_outcome or wide_outcome, not own_outcome)
        if own_outcome and wide_outcome and own_outcome != wide_outcome:
            overrides.add((store, name))
    assert reached(inputs, "outcome, is_for_all_stores") == expected
    assert {key for key, (flag,) in reached(inputs, "overrides_all_stores").items() if flag} == overrides
    assert ("store that decides otherwise than all stores", "product p3, stores has, lacks") in issues(inputs)


def test_notes_repeats_and_untidy_words(tmp_path):
    rows = ["has,1, DROP , Reject ,b", "has,1,drop,reject,a", "has,1,drop,,", ",1,drop,accept,theirs"]
    rows += [",2,add,reject,no room", ",2,drop,reject,a favourite", "has,2,drop,,ask Ops", ",gone,add,,why?"]
    assert reached(decide(tmp_path, rows), "action, decision, note, outcome") == {
        ("has", "1"): ("drop", "reject", "a; b", "carry"),
        ("lacks", "1"): ("drop", "accept", "theirs", "not_carry"),
        ("has", "2"): ("drop", "reject", "ask Ops", "carry"),
        ("lacks", "2"): ("add", "reject", "no room", "not_carry"),
        ("lacks", "gone"): ("add", None, "why?", None),
    }


def test_rules_and_discontinuations_come_first_and_what_is_not_applied_is_named(tmp_path):
    rows = [",1,drop,accept,", ",2,add,accept,", ",3,drop,accept,", "has,gone,drop,reject,", "lacks,gone,add,reject,"]
    rows += ["has,01,add,accept,", "Has,1,add,accept,", "other,2,add,accept,"]
    rules = "('has', 'must_carry', ['1']), ('lacks', 'exclude', ['2']), (null, 'keep', ['3', 'gone'])"
    inputs = decide(tmp_path, rows, ("1", "2", "3", "gone"), rules)
    assert {key: outcome for key, (outcome,) in reached(inputs, "outcome").items() if outcome} == {
        ("lacks", "1"): "not_carry",
        ("has", "2"): "carry",
        ("lacks", "3"): "not_carry",
        ("lacks", "gone"): "not_carry",
    }
    assert issues(inputs) == {
        ("decision against the rule must_carry", "product 1, store has"),
        ("decision against the rule exclude", "product 2, store lacks"),
        ("decision against the rule keep", "product 3, store has"),
        ("decision to carry a discontinued product", "product gone, store has"),
        ("decision about an unknown product", "product 01"),
        ("decision about an unknown store", "store Has"),
        ("decision about a shelf that is not planned", "product 2, store other"),
    }


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["has,1,add,accept,", "has,1,add,reject,"], "product 1 in store has: accept add and reject add"),
        (["has,1,add,reject,", "has,1,drop,reject,"], "product 1 in store has: reject add and reject drop"),
        ([",2,add,accept,", ",2,drop,accept,"], "product 2 in all stores: accept add and accept drop"),
        (["has,1,add,maybe,"], 'decision must be accept or reject, but is "maybe" for store_id has, product_id 1'),
    ],
)
def test_decisions_that_disagree_or_say_something_else_stop_the_run(tmp_path, rows, message):
    with pytest.raises(Refusal, match=message):
        decide(tmp_path, rows)


def test_shelf_life_refill_days_and_a_what_ifs_action_are_read(tmp_path):
    write(tmp_path / "sales.csv", "sale_date,product_id,quantity,revenue\n2025-03-03,1,1,2\n")
    write(tmp_path / "products.csv", "product_id,category,Shelf life days\n1,Milk,6\n")
    write(tmp_path / "shelves.csv", "category,refill_days\nMilk,3.5\n")
    write(tmp_path / "what_if.csv", "product_id,action\n1, Drop\n")
    inputs = Inputs(input_dir=str(tmp_path))
    assert inputs.rows("products", "shelf_life_days") == [(6,)]
    assert inputs.rows("product_attributes") == []
    assert inputs.rows("shelves", "capacity, refill_days") == [(None, 3.5)]
    assert inputs.rows("what_if", "action") == [("drop",)]
    assert inputs.findings["shelves", "shelves with no capacity"] == 1
