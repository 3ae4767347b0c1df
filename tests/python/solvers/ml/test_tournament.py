from collections import Counter

import numpy as np
import pytest

from assortment.solvers.ml.tournament import _instance_scores, tournament_labels


def played(strength):
    """The labels when every set stocks each product at its strength, and the sets that met."""
    sets = []

    def stock(members):
        sets.append(members)
        return strength[members]

    return tournament_labels(len(strength), stock), sets


def test_a_thousand_products_meet_as_the_paper_lays_out():
    """Ten times two sets of 50 and four sets T; then four instances of ten sets of 100."""
    _, sets = played(np.random.default_rng(0).permutation(1000) + 1)
    assert [len(members) for members in sets] == [50] * 60 + [100] * 40
    assert set(Counter(np.concatenate(sets[:60])).values()) == {3}
    assert set(Counter(np.concatenate(sets[60:])).values()) == {4}
    assert [sorted(set(members // 100)) for members in sets[60:]] == 4 * [sorted([k, (k + 1) % 10]) for k in range(10)]


def test_the_weighted_score_of_one_set_by_hand():
    """The sides are (8, 2) and (4, 1). Meeting a better half counts twice, and a lesser half once."""
    labels, _ = played(np.array([8, 2, 4, 1]))
    assert labels == pytest.approx(
        [1, (2 * 2 / 8 + 2 * 2 / 4 + 1) / 5, (1 + 2 * 4 / 8 + 1) / 4, (2 * 1 / 4 + 2 * 1 / 8 + 1 / 2) / 5]
    )


def test_a_winner_is_raised_above_the_product_that_it_beat():
    results = {(0, 1): [1.0, 0.9], (0, 2): [0.2, 1.0], (1, 3): [1.0, 0.1]}
    matches = [np.array(pair) for pair in results]
    scores = _instance_scores(4, matches, lambda members: np.array(results[tuple(members)]))
    assert scores == pytest.approx([0.95 + 0.001, 0.95, 1.0, 0.1])


@pytest.mark.parametrize("count", [1, 2, 3, 49, 100, 101, 257, 999])
def test_any_number_of_products_is_scored_in_sets_of_about_a_hundred_at_most(count):
    strength = np.random.default_rng(count).permutation(count) + 1
    labels, sets = played(strength)
    assert max(map(len, sets)) <= 100
    assert (labels > 0).all()
    assert count < 49 or np.corrcoef(labels, strength)[0, 1] > 0.95
