"""The price of a deadline. The customer orders if, and only if, delivery is by then."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from salesdesk.quoting.offer import Offer
from salesdesk.quoting.quoter import Quoter
from salesdesk.support.arrays import Floats

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Negotiation:
    deadline: float
    offer: Offer
    """The best way to meet the deadline. It may promise earlier, to go ahead of other orders."""
    z1: float
    """The expected gain of the usual quote; 0 where the advice is to decline."""

    @property
    def z2(self) -> float:
        return self.offer.worth

    @property
    def surcharge(self) -> float:
        """What makes the deadline as good for the shop as the usual quote."""
        return max(0.0, self.z1 - self.z2)

    @property
    def floor(self) -> float:
        """Below this surcharge the shop is better off without the order."""
        return max(0.0, -self.z2)

    def verdict(self, amount: float) -> Literal["take", "concede", "refuse"]:
        """On a surcharge that the customer offers. Concede only if they will go no higher."""
        if amount >= self.surcharge - _ROUNDING:
            return "take"
        return "concede" if amount >= self.floor - _ROUNDING else "refuse"


def negotiate(quoter: Quoter, deadline: float) -> Negotiation:
    return Negotiation(deadline, quoter.by_deadline(deadline), _usual_gain(quoter))


def prices_along(quoter: Quoter, deadlines: Floats) -> tuple[Floats, Floats]:
    """The surcharge and the floor for each of the rising deadlines."""
    exactly = quoter.along(deadlines, floors=False).worth
    # Within a position, worth rises with the lead time. So an earlier promise only ever wins at
    # the end of its position's interval, and the choices for the last deadline hold all those.
    ends = quoter.deadline_choices(float(deadlines[-1]))
    best_end = np.append(-np.inf, np.maximum.accumulate(ends.worth))
    z2 = np.maximum(exactly, best_end[np.searchsorted(ends.lead_time, deadlines, side="right")])
    return np.maximum(_usual_gain(quoter) - z2, 0.0), np.maximum(-z2, 0.0)


def earliest_paid_for(quoter: Quoter, amount: float, deadlines: Floats) -> float | None:
    """The tightest deadline whose surcharge the amount covers; None if not even the last one's."""
    covered = np.flatnonzero(prices_along(quoter, deadlines)[0] <= amount + _ROUNDING)
    if not len(covered):
        return None
    late = float(deadlines[covered[0]])
    if quoter.dates is None and covered[0] > 0:
        early = float(deadlines[covered[0] - 1])
        for _ in range(3):
            tries = np.linspace(early, late, 33)
            short = int(np.count_nonzero(prices_along(quoter, tries[:-1])[0] > amount + _ROUNDING))
            early, late = float(tries[max(short - 1, 0)]), float(tries[short])
    return late


def _usual_gain(quoter: Quoter) -> float:
    return quoter.best.expected_gain if quoter.best else 0.0
