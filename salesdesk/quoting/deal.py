"""What was put to a customer."""

from dataclasses import dataclass, field
from typing import NamedTuple

from salesdesk.floor.opening_hours import CentreShift, cost_of
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.lines import LineWork
from salesdesk.model.rfq import Rfq
from salesdesk.model.working_time import Promise
from salesdesk.quoting.offer import Offer


@dataclass(frozen=True)
class Deal:
    """The desk checks it again when it is booked."""

    inquiry: Inquiry
    offer: Offer
    due: Promise
    """Of several deliveries, this and `offer` are the first one's."""
    advised: Offer | None
    surcharge: float = 0.0
    deadline: float | None = None
    later: tuple["Deal", ...] = ()
    """The other deliveries."""
    rfq: Rfq | None = None
    breaks: tuple[tuple["Break", ...], ...] = ()
    """By line, for a quote that is to be saved with several quantities."""
    together: tuple[Promise, ...] = ()
    """For all lines in their largest quantities, if the latest of their own dates is not safe."""
    overtime: tuple[CentreShift, ...] = ()
    """Its figures count on these shifts, which are booked with it."""
    shown: float | None = None
    """The offer's chance of being on time, with later orders counted."""
    basis: object = field(default=None, compare=False, repr=False)
    """That of the situation from which its figures come."""

    @property
    def parts(self) -> tuple["Deal", ...]:
        return (self, *self.later)

    @property
    def dues(self) -> tuple[Promise, ...]:
        return tuple(each.due for each in self.parts)

    @property
    def worth(self) -> float:
        return sum(each.offer.worth for each in self.parts)

    @property
    def given_up(self) -> float:
        """The expected gain lost against the best that could have been done."""
        if self.deadline is not None:
            # The customer's terms were known, so the only alternative was to let the order go.
            return max(cost_of(self.overtime) - self.offer.worth - self.surcharge, 0.0)
        best = self.advised.expected_gain if self.advised else 0.0
        gain = self.offer.acceptance_probability * (self.offer.worth + self.surcharge)
        return max(best - gain, 0.0)


class Break(NamedTuple):
    """One quantity of one line, with every other line at its first."""

    line: LineWork
    deal: Deal
    delivery: int
    """Which of the deal's parts brings the line, from 0."""
    on_time: float
    """Of that part, with later orders counted."""
    shortfall: float | None
    """Where the advice is to decline: how much more the whole order would have to bring."""
