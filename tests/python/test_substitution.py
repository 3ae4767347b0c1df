import numpy as np
import pytest
from scipy import sparse

from assortment import Problem
from assortment.substitution import layered, nested
from benchmarks.reference.shelves import make_shelf, substitution_matrix


@pytest.mark.parametrize("kind", ["proportional", "random", "dense"])
def test_matrices_match_the_reference(kind):
    shelf = make_shelf(12, 0, substitution=kind)
    assert Problem(**shelf).alpha.dense() == pytest.approx(substitution_matrix(shelf))


@pytest.mark.parametrize("seed", range(20))
def test_layers_match_the_matrix_written_out(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(2, 9))
    weight, rest = rng.uniform(0.1, 1, n), rng.uniform(0, 1, n)
    attributes = [(rng.integers(-1, kinds, n), rng.uniform(0, 4)) for kinds in (1, 2, 5)]
    pairs = rng.uniform(0, 0.1, (n, n)) * (rng.random((n, n)) < 0.3)

    pull = weight * (1 + sum(extra * ((codes[:, None] == codes) & (codes >= 0)) for codes, extra in attributes))
    pull, explicit = pull * ~np.eye(n, dtype=bool), pairs * ~np.eye(n, dtype=bool)
    matrix = rest[:, None] * pull / pull.sum(axis=1, keepdims=True) + explicit

    built, values, some = layered(weight, attributes, sparse.csr_array(pairs), rest), rng.random(n), np.array([1, 0])
    assert built.dense() == pytest.approx(matrix)
    assert built.rows(some, some) == pytest.approx(matrix[some][:, some])
    assert built.inflow(values) == pytest.approx(values @ matrix)
    assert built.onward(values) == pytest.approx(matrix @ values)


def test_shoppers_of_the_only_wanted_product_have_nowhere_to_go():
    assert layered(np.array([1.0, 0.0])).dense().tolist() == [[0, 0], [1, 0]]


def test_nested_shoppers_keep_to_their_group_and_the_only_one_of_its_kind_loses_them():
    """Within the pair, 0.6 × 3 / (3 + 1); within the shelf, 0.4 × 3 / (9 + 1) and 0.4 × 6 / (9 + 1)."""
    layers = [(np.array([0, 0, 0]), 0.4), (np.array([5, 5, 7]), 0.6)]
    matrix = nested(np.array([3.0, 3.0, 6.0]), layers, own_weight=1 / 3).dense()
    assert matrix[0] == pytest.approx([0, 0.45 + 0.12, 0.24])
    assert matrix[2] == pytest.approx([0.15, 0.15, 0])
