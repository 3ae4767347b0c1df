"""What the search needs from a model."""

from typing import Protocol, Self

from assortment.arrays import Floats, Ints, Mask, Records
from assortment.problem import Problem
from assortment.solvers.search.menu import Menu


class Forecast(Protocol):
    """Where a shelf's shoppers end up, under some stock. A new one has none on the move."""

    profit: float  # these two are of the units given to `of`
    objective: float  # before the cost of changes, which the search takes off

    @property
    def work(self) -> float:
        """About the microseconds that `of` takes."""

    def of(self, units: Floats) -> Self:
        """The forecast for these units. It comes sooner the nearer they are to this one's."""

    def move_towards(self, units: Floats, presence: Floats, pace: float) -> None:
        """Move the share `pace` of the way to the forecast for these units, each in the range by its `presence`."""

    def among(self, products: Mask) -> Self:
        """This forecast for a shortlist, with the other products out of the range for good."""

    def with_delta(self, delta: float) -> Self:
        """A start for the forecast at another δ. This one's must be above 0."""

    def requests(self) -> Floats:
        """Three rows: each product's mean requests, their standard deviation, and a stock that hardly ever runs out."""

    def value_levels(self, menu: Menu, space_price: float) -> float:
        """Add each entry's sales and value: its own profit, and what those whom it turns away buy.

        `space_price` counts where more requests would force more stock. Returns the work done.
        """

    def floors(self, choices: Records) -> Floats | None:
        """The least stock that each product needs for the requests that it now gets; None if any will do."""

    def proven_floors(self, problem: Problem, choices: Records) -> Ints:
        """Stock that each product needs in any plan that carries it."""
