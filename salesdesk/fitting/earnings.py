"""What quotes won and lateness cost: in all, in groups, and beside the time before the desk."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple, TypeVar

from salesdesk.fitting.history import History
from salesdesk.fitting.promises import DeliveredPromise
from salesdesk.model.history import Quote
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario

K = TypeVar("K")

_MONTH = timedelta(days=365.25 / 12)
# A shorter time, scaled up to a month, would be mostly chance.
FEWEST_DAYS = 14
# Giving up less of the order's margin than this is rounding, not an override.
_NEGLIGIBLE = 1e-4


class DateRange(NamedTuple):
    """Both days count. None leaves that end open."""

    first: date | None = None
    last: date | None = None

    def holds(self, day: date | None) -> bool:
        """What has no date belongs only to the whole history."""
        return (self.first or day) <= day <= (self.last or day) if day else not any(self)


@dataclass
class SalesTotals:
    inquiries: int = 0
    declined: int = 0
    expired: int = 0
    answered: int = 0
    """Won, lost or lapsed."""
    won: int = 0
    margin: float = 0.0
    assumed_margins: int = 0
    """Of `won`, those whose margin is just their class's."""
    rush_fees: float = 0.0
    with_rush_fee: int = 0
    delivered: int = 0
    on_time: int = 0
    """By the date first promised, as are `late_costs`: an imported history knows no other."""
    late_costs: float = 0.0
    advised: int = 0
    overridden: int = 0
    given_up: float = 0.0
    months: float = 1.0
    """Set in a comparison, whose amounts are to be divided by it."""

    @property
    def net_a_month(self) -> float:
        return (self.margin + self.rush_fees - self.late_costs) / self.months


@dataclass(frozen=True)
class Earnings:
    total: SalesTotals
    by_month: dict[date | None, SalesTotals]
    """The latest first. A quote counts when it was made, and a delivery when it left."""
    by_class: dict[str, SalesTotals]
    by_rep: dict[str, SalesTotals]
    desk_began: date | None
    before: SalesTotals | None
    """The imported history from before the desk's first quote, whatever the period."""
    with_desk: SalesTotals | None
    """The period's part since then. Either is None if it is shorter than `FEWEST_DAYS`."""


class SalesRecord:
    """A history's quotes and deliveries, to be added up for any period."""

    def __init__(
        self, history: History, deliveries: Sequence[DeliveredPromise], shop: Scenario
    ) -> None:
        self._history, self._deliveries, self._time = history, deliveries, shop.time
        self._usual = {each.name: each.revenue for each in shop.classes}
        self._orders: dict[str | None, list[Order]] = defaultdict(list)
        for order in (*history.finished, *history.open):
            self._orders[order.quote].append(order)

    def day_of(self, record: Quote | DeliveredPromise) -> date | None:
        if isinstance(record, Quote):
            return None if record.undated else self._time.local(record.at).date()
        if record.at:
            return self._time.local(record.at).date()
        return self.day_of(record.quote) if record.quote else None

    def within(self, period: DateRange) -> tuple[list[Quote], list[DeliveredPromise]]:
        return (
            [each for each in self._history.quotes if period.holds(self.day_of(each))],
            [each for each in self._deliveries if period.holds(self.day_of(each))],
        )

    def earnings(self, period: DateRange) -> Earnings:
        quotes, deliveries = self.within(period)
        records: list[Quote | DeliveredPromise] = [*quotes, *deliveries]

        def grouped(key: Callable[[Quote | DeliveredPromise], K]) -> dict[K, SalesTotals]:
            groups: dict[K, list[Quote | DeliveredPromise]] = defaultdict(list)
            for record in records:
                groups[key(record)].append(record)
            totals = ((name, self._totals(each)) for name, each in groups.items())
            return dict(sorted(totals, key=lambda pair: -pair[1].margin))

        months = grouped(lambda each: (day := self.day_of(each)) and day.replace(day=1))
        began = min((q.at for q in self._history.quotes if not q.imported), default=None)
        return Earnings(
            self._totals(records),
            {m: months[m] for m in sorted(months, key=lambda m: m or date.min, reverse=True)},
            grouped(lambda each: each.inquiry.class_name),
            grouped(lambda each: quote.rep if (quote := _quote_of(each)) else ""),
            began and self._time.local(began).date(),
            self._before(began),
            self._since(began, period, records) if began else None,
        )

    def _before(self, began: datetime | None) -> SalesTotals | None:
        every: list[Quote | DeliveredPromise] = [*self._history.quotes, *self._deliveries]
        records = [
            each
            for each in every
            if (q := _quote_of(each)) and not q.undated and (began is None or q.at < began)
        ]
        # A gap between the last imported quote and the desk's first is no time without orders.
        moments = [each.at for each in records if isinstance(each, Quote)]
        return self._monthly(records, max(moments) - min(moments)) if moments else None

    def _since(
        self, began: datetime, period: DateRange, records: Sequence[Quote | DeliveredPromise]
    ) -> SalesTotals | None:
        start, end, midnight = began, self._history.now, self._time.midnight
        start = max(start, midnight(period.first)) if period.first else start
        end = min(end, midnight(period.last + timedelta(1))) if period.last else end
        since = [
            each
            for each in records
            if (each.at if isinstance(each, Quote) else each.promised_at) >= began
            and self.day_of(each)
        ]
        return self._monthly(since, end - start)

    def _monthly(
        self, records: Sequence[Quote | DeliveredPromise], span: timedelta
    ) -> SalesTotals | None:
        return self._totals(records, span / _MONTH) if span.days >= FEWEST_DAYS else None

    def _totals(
        self, records: Sequence[Quote | DeliveredPromise], months: float = 1.0
    ) -> SalesTotals:
        totals = SalesTotals(months=months)
        for record in records:
            if isinstance(record, Quote):
                self._add_quote(totals, record)
            else:
                totals.delivered += 1
                totals.on_time += record.days_late_first <= 0
                totals.late_costs += record.days_late_first * record.inquiry.late_cost
        return totals

    def _add_quote(self, totals: SalesTotals, quote: Quote) -> None:
        asked, expired = quote.inquiry, quote.expired(self._history.now)
        totals.inquiries += 1
        totals.declined += quote.status == "declined"
        totals.expired += expired
        totals.answered += expired or quote.status in ("won", "lost")
        if quote.given_up is not None:
            totals.advised += 1
            if quote.given_up > _NEGLIGIBLE * abs(asked.revenue):
                totals.overridden += 1
                totals.given_up += quote.given_up
        if quote.status == "won":
            # The orders that were booked here know of later changes. A cancelled one is gone.
            booked = quote.order and not quote.imported
            sold: Sequence[Order | Quote] = self._orders[quote.number] if booked else [quote]
            usual = asked.size * self._usual.get(asked.class_name, math.nan)
            totals.won += 1
            totals.margin += sum(each.inquiry.revenue for each in sold)
            totals.assumed_margins += math.isclose(asked.revenue, usual)
            totals.rush_fees += sum(each.surcharge for each in sold)
            totals.with_rush_fee += any(each.surcharge for each in sold)


def _quote_of(record: Quote | DeliveredPromise) -> Quote | None:
    return record if isinstance(record, Quote) else record.quote
