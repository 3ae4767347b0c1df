"""A simulated chain with seasons, promotions and no listings, into which the known traps are planted."""

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score, silhouette_score

from assortment.substitution import layered
from benchmarks.reference.chain import START, write_tables
from benchmarks.reference.messy_chain import make_messy_chain
from dbt_project import Warehouse

MARTS = ("demand", "substitution_rates", "substitution_matrix", "cluster_profiles", "backtest")
GIVEN = "Category 01"
SETTINGS = {"substitution": "similarity", "stockout_substitution": "switching", "delta": {GIVEN: 0.25, "Nope": 0.5}}


class Chain:
    def __init__(self):
        self.tables, self.truth = make_messy_chain(seed=3, stores=18, categories=2)
        sales = self.tables["sales"].assign(customer_id=None)
        week = (sales.sale_date - START).dt.days // 7
        best = sales[sales.product_id.str.startswith("000")].product_id.value_counts().index
        self.stopped, self.trickling, self.launched, self.regional, self.left, self.right, self.named = best[:7]
        gone = (
            ((sales.product_id == self.stopped) & (week >= 8))
            | ((sales.product_id == self.trickling) & (week >= 7) & (np.arange(len(sales)) % 50 > 0))
            | ((sales.product_id == self.launched) & (week < 7))
            | ((sales.product_id == self.regional) & (sales.store_id > "S0001"))
            | ((sales.store_id == "S0002") & week.between(3, 5))
            | ((sales.store_id == "S0003") & (week >= 9))
        )
        tiny = sales[sales.store_id == "S0004"].sample(2, random_state=0).assign(store_id="tiny", on_promotion=False)
        self.tables["sales"] = pd.concat([sales[~gone], tiny, self._switchers(sales)])
        del self.tables["listings"]
        self.tables["substitutions"] = pd.DataFrame(
            {"from_product_id": self.named, "to_product_id": [self.left, self.right], "rate": [0.5, 0.2]}
            | {"stockout_rate": [0.9, 0.1]}
        )

    def _switchers(self, sales):
        """Sixty customers go from one product to its twin, and 600 others change at random."""
        pool = sales[sales.product_id.str.startswith("000") & (sales.store_id == "S0005") & ~sales.on_promotion]
        pool = pool[~pool.product_id.isin([self.stopped, self.trickling, self.launched, self.regional])]
        trips = pool.sample(2 * 660, random_state=0).reset_index(drop=True)
        trips["customer_id"] = (trips.index // 2).astype(str)
        trips["sale_date"] = START + pd.to_timedelta(trips.index // 2 % 60 + 7 * (trips.index % 2), unit="D")
        trips.loc[:119, "product_id"] = [self.left, self.right] * 60
        return trips


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    chain = Chain()
    chain.warehouse = Warehouse(tmp_path_factory.mktemp("receipts"))
    write_tables(chain.tables, chain.warehouse.folder)
    selected = ("+int_assortment__estimation_issues", *(f"+assortment__{mart}" for mart in MARTS))
    chain.warehouse.dbt("run", "--select", *selected, input_dir=chain.warehouse.folder, **SETTINGS)
    chain.query = chain.warehouse.query
    true_rows = [
        (store_id, *row)
        for (store_id, _), shelf in chain.truth.items()
        for row in zip(shelf["product_ids"], shelf["shelf"]["demand"], shelf["carried"], strict=True)
    ]
    true_rows = pd.DataFrame(true_rows, columns=["store_id", "product_id", "true_demand", "truly_carried"])
    chain.demand = chain.query("from assortment__demand").merge(true_rows)
    return chain


def test_demand_is_near_the_truth_despite_promotions_and_seasons(chain):
    rows = chain.demand.query("category == @GIVEN and is_candidate and store_id != 'S0003'")
    assert rows.observed_demand.sum() > 1.15 * rows.true_demand[rows.observed_demand.notna()].sum()
    never_sold = rows[rows.observed_demand.isna()]
    assert len(never_sold) > 50
    for part, tolerance in ((rows[rows.is_carried], 0.13), (never_sold, 0.25)):
        assert (part.demand - part.true_demand).abs().sum() < tolerance * part.true_demand.sum()
    assert 0.8 < ((rows.demand - rows.true_demand).abs() < 1.645 * rows.demand_se).mean() < 0.99


def test_the_range_is_inferred(chain):
    rows = chain.demand.query("category == @GIVEN and store_id != 'S0003'")
    agrees = rows.is_carried == rows.truly_carried
    assert np.average(agrees, weights=rows.true_demand) > 0.98


def test_gamma_b_and_q_multiply_to_observed_demand(chain):
    sold = chain.demand.dropna(subset="q")
    assert (sold.gamma * sold.b * sold.q).to_numpy() == pytest.approx(sold.observed_demand.to_numpy())


@pytest.mark.parametrize("trap", ["stopped", "trickling", "regional"])
def test_a_withdrawn_or_two_store_product_is_not_offered(chain, trap):
    rows = chain.demand[(chain.demand.product_id == getattr(chain, trap)) & (chain.demand.store_id > "S0003")]
    assert not (rows.is_candidate & ~rows.is_carried).any()
    assert (rows.demand[rows.is_carried] < 0.3 * rows.true_demand[rows.is_carried]).all()


def test_a_launch_is_not_diluted_by_the_weeks_before_it(chain):
    rows = chain.demand[(chain.demand.product_id == chain.launched) & chain.demand.is_carried]
    assert rows.demand.sum() > 0.8 * rows.true_demand.sum()


def test_closures_and_tiny_stores(chain):
    shelves = chain.query("from int_assortment__shelf_estimates").groupby("store_id").first()
    assert shelves.skip_reason.dropna().index.tolist() == ["S0003", "tiny"]
    assert "closed" in shelves.skip_reason["S0003"]
    reopened = chain.truth["S0002", GIVEN]["shelf"]
    assert shelves.visits["S0002"] == pytest.approx(reopened["visits"], rel=0.03)


def test_variances_are_recovered_from_baskets(chain):
    """A geometric quantity of mean 1.4 has E q² / E q = 1.8, and the season is what varies between weeks."""
    assert chain.demand.dispersion.median() == pytest.approx(1.8, rel=0.05)
    shelves = chain.query("from int_assortment__shelf_estimates where skip_reason is null and category = ?", GIVEN)
    assert shelves.traffic_cv.mean() == pytest.approx(chain.truth["S0000", GIVEN]["shelf"]["traffic_cv"], abs=0.03)


def test_a_given_delta_overrides_its_category_only(chain):
    rates = chain.query("from assortment__substitution_rates")
    given = rates[rates.category == GIVEN][["delta", "delta_low", "delta_high", "delta_source"]]
    assert given.drop_duplicates().to_numpy().tolist() == [[0.25, 0.25, 0.25, "given"]]
    assert "given" not in set(rates[rates.category != GIVEN].delta_source)
    assert "Nope" in set(chain.query("from int_assortment__estimation_issues").example)


def test_clusters_are_the_hidden_taste_groups(chain):
    clusters = chain.query("from assortment__store_clusters").set_index("store_id")
    assert clusters.cluster_source["tiny"] == "attached"
    clusters = clusters.drop("tiny")
    assert (
        adjusted_rand_score([chain.truth[store, GIVEN]["group"] for store in clusters.index], clusters.cluster_id) == 1
    )
    assert set(chain.query("from assortment__cluster_profiles").cluster_id) == set(clusters.cluster_id)


def test_kmeans_agrees_with_scikit_learn(chain):
    """The same fixed point from the same start; and at the k of the best silhouette, the best of 20 starts."""
    runs = chain.query("""
        from int_assortment__kmeans join int_assortment__store_points using (fit, store_key)
        where fit = 'plan' and k > 1
    """)
    silhouettes, excess = {}, {}
    for k, run in runs.groupby("k"):
        points = np.stack(run.point)
        start = np.stack([points[run.seed_number == number].mean(axis=0) for number in range(1, k + 1)])
        same_start = KMeans(k, init=start, n_init=1, tol=0).fit(points)
        assert adjusted_rand_score(same_start.labels_, run.cluster_number) == 1
        excess[k] = same_start.inertia_ / KMeans(k, n_init=20, random_state=0).fit(points).inertia_ - 1
        if run.cluster_number.value_counts().min() >= 3:
            silhouettes[k] = silhouette_score(points, run.cluster_number)
    assert list(excess) == [2, 3, 4, 5, 6]
    chosen = chain.query("from assortment__store_clusters").cluster_id.nunique()
    assert chosen == max(silhouettes, key=silhouettes.get)
    assert excess[chosen] < 0.01


@pytest.mark.parametrize("matrix", ["alpha", "beta"])
def test_the_matrix_view_is_what_the_solvers_get(chain, matrix):
    products = chain.query("""
        from int_assortment__substitution_profiles
        join (
            select product_id, sum(demand * visits) as units
            from assortment__demand join assortment__store_clusters using (store_id)
            where cluster_id = '1' and is_candidate group by all
        ) using (product_id)
        where category = 'Category 00' order by product_id
    """)
    ids = pd.Index(products.product_id)

    def dense(rows):
        return rows.pivot(index="from_product_id", columns="to_product_id", values=matrix).reindex(ids, columns=ids)

    pairs = sparse.csr_array(dense(chain.query("from int_assortment__substitution_pairs")).fillna(0).to_numpy())
    attributes = list(zip(np.stack(products[f"{matrix}_codes"]).T, products[f"{matrix}_strengths"][0], strict=True))[1:]
    built = layered(products.units.to_numpy(), attributes, pairs, products[f"{matrix}_rest"].to_numpy())
    view = dense(
        chain.query("from assortment__substitution_matrix where cluster_id = '1' and category = 'Category 00'")
    )
    assert view.fillna(0).to_numpy() == pytest.approx(built.dense())
    assert view.sum(axis=1).to_numpy() == pytest.approx(1)


def test_switching_and_the_users_rates_are_the_only_pairs(chain):
    pairs = chain.query("from int_assortment__substitution_pairs").set_index(["from_product_id", "to_product_id"])
    assert pairs.loc[(chain.named, chain.left), ["alpha", "beta"]].tolist() == [0.5, 0.9]
    assert pairs.alpha[chain.left, chain.right] == 0
    assert 0.3 < pairs.beta[chain.left, chain.right] < 0.8
    assert len(pairs) < 15


def test_the_backtest_beats_the_naive_forecast_here(chain):
    overall = chain.query("from assortment__backtest where category is null and scope = 'all'").iloc[0]
    assert overall.model_error < overall.naive_error


def test_the_backtest_sees_nothing_of_the_weeks_that_it_predicts(chain, tmp_path):
    """Its ranges and rates are those of a run whose history ends where the test weeks begin."""
    cut = chain.query("from assortment__backtest").test_start[0] - pd.Timedelta(days=1)
    earlier = Warehouse(tmp_path)
    settings = SETTINGS | {"input_dir": chain.warehouse.folder, "history_end": cut.date(), "backtest_weeks": 0}
    earlier.dbt("run", "--select", "+int_assortment__offers", **settings)
    query = """
        select store_id, product_id, is_carried, rough_rate from int_assortment__offers
        join int_assortment__fit_shelves using (shelf_key) join int_assortment__catalogue using (product_number)
        where fit = ? order by all
    """
    pd.testing.assert_frame_equal(chain.query(query, "2 of the last 2"), earlier.query(query, "plan"), rtol=1e-6)
