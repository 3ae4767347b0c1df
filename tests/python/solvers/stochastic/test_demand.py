import numpy as np
import pytest
from scipy import stats

from assortment.solvers.stochastic.bound import ALLOWANCE
from assortment.solvers.stochastic.demand import SLOPE, UNMET, empty_shelf, is_summed, mean_sales, stocked_to
from assortment.solvers.stochastic.risk import noise_share


def masses(mean, excess):
    demand = stats.nbinom(mean / excess, 1 / (1 + excess)) if excess else stats.poisson(mean)
    values = np.arange(demand.isf(1e-13) + 1)
    return values, demand.pmf(values)


def unmet(mean, excess, stock):
    values, chances = masses(mean, excess)
    return np.maximum(values - stock, 0) @ chances


@pytest.mark.parametrize("mean", [0.01, 0.7, 20.0, 63.0, 65.0, 900.0, 50_000.0])
@pytest.mark.parametrize("excess", [0.0, 0.8, 17.0, 300.0])
def test_unmet_demand_is_the_negative_binomials(mean, excess):
    """Exactly where it is summed, and elsewhere within what the bound allows for."""
    spread, walk = np.sqrt(mean * (1 + excess)), empty_shelf(mean, excess)
    for stock in np.unique(np.maximum(np.round(mean + spread * np.array([-9, -2, -1, 0, 0.5, 1, 2, 5])), 1)):
        walk = stocked_to(walk, mean, excess, stock)
        exact, summed = unmet(mean, excess, stock), is_summed(mean, excess)
        slope = (unmet(mean * 1.0001, excess, stock) - unmet(mean * 0.9999, excess, stock)) / (0.0002 * mean)
        assert walk[UNMET] == pytest.approx(exact, abs=1e-9 if summed else ALLOWANCE * spread / 2)
        assert walk[SLOPE] == pytest.approx(slope, abs=1e-5 if summed else 0.04)


@pytest.mark.parametrize(("mean", "excess", "stock"), [(0.4, 0.0, 1.0), (6.0, 1.5, 4.0), (20.0, 0.2, 27.0)])
def test_noise_is_the_variance_and_third_moment_of_the_margin_earned(mean, excess, stock):
    values, chances = masses(mean, excess)
    earned = 3.0 * np.minimum(values, stock)
    earned -= earned @ chances
    walk = stocked_to(empty_shelf(mean, excess), mean, excess, stock)
    assert noise_share(walk, mean, excess, 3.0, 0.0, 0.0) == pytest.approx((earned**2 @ chances, earned**3 @ chances))


@pytest.mark.parametrize("excess", [0.0, 3.0, 60.0])
def test_mean_sales_are_the_negative_binomials(excess):
    means, units = np.array([[1e-3, 0.5, 5.0, 70.0], [0.2, 9.0, 40.0, 300.0]]), np.array([1, 2, 12, 100])
    exact = [[mean - unmet(mean, excess, stock) for mean, stock in zip(row, units, strict=True)] for row in means]
    # The lumpiest demand is not summed but approximated.
    assert mean_sales(means, np.full(means.shape, excess), units) == pytest.approx(np.array(exact), rel=0.03)
