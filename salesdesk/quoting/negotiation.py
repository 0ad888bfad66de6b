"""The price of a deadline. The customer orders if, and only if, delivery is by then."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from salesdesk.quoting.forecaster import SAME_TIME, Quoter
from salesdesk.quoting.offer import Offer
from salesdesk.support.arrays import Floats

_ROUNDING = 1e-9
_ZOOMS = 5


@dataclass(frozen=True)
class Negotiation:
    deadline: float
    offer: Offer
    """The best way to meet the deadline. It may promise earlier, to go ahead of other orders."""
    usual: Offer | None
    """None where the advice is to decline."""
    overtime_gain: float = 0.0
    """What the overtime that it needs spares other orders, less what that costs."""

    @property
    def z1(self) -> float:
        return _gain(self.usual)

    @property
    def is_rush(self) -> bool:
        """Whether the customer asks for more than the usual quote gives."""
        return self.usual is None or self.deadline < self.usual.lead_time - SAME_TIME

    @property
    def z2(self) -> float:
        return self.offer.worth + self.overtime_gain

    @property
    def surcharge(self) -> float:
        """What makes the deadline as good for the shop as the usual quote."""
        return max(0.0, self.z1 - self.z2)

    @property
    def min_surcharge(self) -> float:
        """Below this surcharge the shop is better off without the order."""
        return min(max(0.0, -self.z2), self.surcharge)

    def verdict(self, amount: float) -> Literal["take", "concede", "refuse"]:
        """On a surcharge that the customer offers. Concede only if they will go no higher."""
        if amount >= self.surcharge - _ROUNDING:
            return "take"
        return "concede" if amount >= self.min_surcharge - _ROUNDING else "refuse"


def negotiate(quoter: Quoter, usual: Offer | None, deadline: float) -> Negotiation:
    return Negotiation(deadline, quoter.by_deadline(deadline), usual)


def without_unsafe_advance(quoter: Quoter, terms: Negotiation) -> Negotiation:
    """Promising before the deadline is the desk's own idea, so it must not cross a minimum."""
    if terms.offer.keeps_minimums or terms.offer.lead_time >= terms.deadline - SAME_TIME:
        return terms
    choices = quoter.deadline_choices(terms.deadline)
    if choices.keeps_minimums.any():
        best = int(np.where(choices.keeps_minimums, choices.worth, -np.inf).argmax())
        return replace(terms, offer=quoter.offer(choices, best))
    return replace(terms, offer=quoter.at(terms.deadline))


def prices_along(quoter: Quoter, usual: Offer | None, deadlines: Floats) -> tuple[Floats, Floats]:
    """The surcharge and the lowest surcharge for each of the rising deadlines."""
    exactly = np.maximum.accumulate(quoter.along(deadlines, minimums=False).worth)
    # An earlier promise may be worth more, and the choices for the last deadline hold all those.
    ends = quoter.deadline_choices(float(deadlines[-1]))
    best_end = np.append(-np.inf, np.maximum.accumulate(ends.worth))
    z2 = np.maximum(exactly, best_end[np.searchsorted(ends.lead_time, deadlines, side="right")])
    surcharges = np.maximum(_gain(usual) - z2, 0.0)
    return surcharges, np.clip(-z2, 0.0, surcharges)


def earliest_paid_for(
    quoter: Quoter, usual: Offer | None, amount: float, deadlines: Floats
) -> float | None:
    """The tightest deadline that the amount covers, if there is one.

    A rep may cross an on-time minimum, but the desk never suggests it.
    """

    def first_fit(tries: Floats) -> int | None:
        covered = np.flatnonzero(prices_along(quoter, usual, tries)[0] <= amount + _ROUNDING)
        fits = (i for i in covered.tolist() if quoter.by_deadline(tries[i]).keeps_minimums)
        return next(fits, None)

    if (first := first_fit(deadlines)) is None:
        return None
    for _ in range(_ZOOMS if quoter.dates is None else 0):
        if not first:
            break
        deadlines = np.linspace(deadlines[first - 1], deadlines[first], 9)
        found = first_fit(deadlines)
        first = len(deadlines) - 1 if found is None else found
    return float(deadlines[first])


def _gain(offer: Offer | None) -> float:
    return offer.expected_gain if offer else 0.0
