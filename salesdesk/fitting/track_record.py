"""What a chance rests on: how the desk's own promises near it have turned out."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from salesdesk.fitting.promises import deliveries_of
from salesdesk.model.history import Quote
from salesdesk.model.orders import Order
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.i18n import tr

FEWEST_PROMISES = 10
_NEAR = 0.05


@dataclass(frozen=True)
class TrackRecord:
    promises: Sequence[tuple[float, bool]] = ()
    """The chance that was shown, and whether the date first promised was kept."""
    is_since_correction: bool = False

    def near(self, chance: float) -> tuple[int, int]:
        """How many promises there were, and how many were kept."""
        outcomes = [kept for shown, kept in self.promises if abs(shown - _rounded(chance)) <= _NEAR]
        return len(outcomes), sum(outcomes)

    def basis(self, chance: float) -> str:
        (count, kept), near = self.near(chance), round(100 * _rounded(chance))
        if count >= FEWEST_PROMISES:
            said = tr("Of {count} promises near {near}%, {kept} were kept.")
            return said.format(count=count, near=near, kept=kept)
        if len(self.promises) >= FEWEST_PROMISES:
            return tr("Too few promises near {near}% to check it by.", near=near)
        if self.is_since_correction:
            return tr("Not yet checked since the hours and delays were corrected.")
        return tr("Not yet checked against this shop.")


def promise_outcomes(
    quotes: Sequence[Quote], orders: Sequence[Order], time: WorkingTime, now: datetime
) -> list[tuple[float, bool]]:
    """An open order that is past its date has missed it. Only an order's first delivery counts."""
    first = [order for order in orders if order.delivery <= 1 and order.status != "cancelled"]
    delivered = (each for each in deliveries_of(quotes, first, time) if each.order)
    kept = {each.quote.number: each.days_late_first <= 0 for each in delivered if each.quote}
    overdue = (o for o in first if not o.shipped_at and (o.first_due or o.due).at < now)
    kept |= {order.quote: False for order in overdue if order.quote and order.status == "open"}
    shown = ((quote.chance_shown, quote.number) for quote in quotes)
    return [(chance, kept[key]) for chance, key in shown if chance is not None and key in kept]


def _rounded(chance: float) -> float:
    return min(round(chance / _NEAR) * _NEAR, 1 - _NEAR)
