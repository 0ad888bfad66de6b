"""What may be offered to a customer, and what it is worth."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from salesdesk.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Offer:
    """A lead time and a position, with what they are worth. Costs are positive."""

    lead_time: float
    position: int
    """In the machine's sequence, from 1. With routes, its rank among the orders by due date."""
    acceptance_probability: float
    on_time_probability: float
    """If no later order is put ahead. `Advice.on_time_forecast` counts those too."""
    revenue: float
    late_cost: float
    displacement_cost: float
    congestion_cost: float
    below_minimum: bool
    """The chance that is shown for it is below its class's minimum."""
    harms_others: bool
    """It takes another order below that order's minimum, or further below."""

    @property
    def keeps_minimums(self) -> bool:
        return not (self.below_minimum or self.harms_others)

    @property
    def worth(self) -> float:
        """What the shop gains if the customer orders."""
        return self.revenue - self.late_cost - self.displacement_cost - self.congestion_cost

    @property
    def expected_gain(self) -> float:
        return self.acceptance_probability * self.worth

    def with_money_of(self, deliveries: Sequence["Offer"]) -> "Offer":
        return replace(
            self,
            revenue=sum(each.revenue for each in deliveries),
            late_cost=sum(each.late_cost for each in deliveries),
            displacement_cost=sum(each.displacement_cost for each in deliveries),
            congestion_cost=sum(each.congestion_cost for each in deliveries),
        )


@dataclass(frozen=True, eq=False)
class Offers:
    """Many offers side by side."""

    ahead: Ints
    lead_time: Floats
    acceptance: Floats
    on_time: Floats
    late_cost: Floats
    displacement_cost: Floats
    congestion_cost: Floats
    worth: Floats
    harms_others: Bools
    below_minimum: Bools

    @property
    def keeps_minimums(self) -> Bools:
        return ~(self.below_minimum | self.harms_others)

    @property
    def gain(self) -> Floats:
        return self.acceptance * self.worth

    def __getitem__(self, chosen: Ints) -> "Offers":
        return Offers(*(column[chosen] for column in vars(self).values()))

    def with_rows(self, places: Ints, others: "Offers") -> "Offers":
        columns = [column.copy() for column in vars(self).values()]
        for column, new in zip(columns, vars(others).values(), strict=True):
            column[places] = new
        return Offers(*columns)
