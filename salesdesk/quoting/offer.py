"""What may be offered to a customer, and what it is worth."""

from dataclasses import dataclass

from salesdesk.support.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Offer:
    """A lead time and a position, with what they are worth. Costs are positive."""

    lead_time: float
    position: int
    acceptance_probability: float
    on_time_probability: float
    revenue: float
    late_cost: float
    displacement_cost: float
    congestion_cost: float
    below_floor: bool
    """Its own on-time probability is below its class's floor."""
    breaks_floors: bool
    """It takes an order that it overtakes below that order's floor, or further below."""

    @property
    def worth(self) -> float:
        """What the shop gains if the customer orders."""
        return self.revenue - self.late_cost - self.displacement_cost - self.congestion_cost

    @property
    def expected_gain(self) -> float:
        return self.acceptance_probability * self.worth


@dataclass(frozen=True, eq=False)
class Offers:
    """Many offers side by side."""

    ahead: Ints
    lead_time: Floats
    acceptance: Floats
    on_time: Floats
    late_cost: Floats
    worth: Floats
    keeps_floors: Bools

    @property
    def gain(self) -> Floats:
        return self.acceptance * self.worth

    def __getitem__(self, chosen: Ints) -> "Offers":
        return Offers(*(column[chosen] for column in vars(self).values()))
