"""How each order in the book stands: when it should finish, and the chance that it is on time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from salesdesk.model.orders import Order
from salesdesk.quoting.advice import UNBOOKED, Advice
from salesdesk.quoting.forecaster import Forecaster, Span, Timing
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.situation import Situation


@dataclass(frozen=True)
class Forecast:
    """One row of the timeline. Times are working days from now."""

    order: Order
    overrun: bool
    spans: tuple[Span, ...]
    """Its unfinished steps, on average."""
    scheduled: tuple[Span, ...]
    """The same if every step in the book takes its mean time, for a lane a machine."""
    finish: float
    finish_early: float
    finish_late: float
    due_in: float
    on_time: float
    """With later orders counted, once `Solution.on_time_map` is there."""
    is_offer: bool = False
    on_time_before: float | None = None
    """Set on an order that the offer delays, with what the delay is expected to cost."""
    delay_cost: float = 0.0

    @property
    def start(self) -> float:
        return min((span.start for span in self.spans), default=0.0)


def forecast(situation: Situation) -> list[Forecast]:
    """In sequence; with routes, by due date."""
    forecaster = situation.forecaster
    rows = _rows(situation, forecaster, forecaster.timings, forecaster.schedule)
    return _as_shown(situation, rows)


def without_forecast(situation: Situation) -> list[Forecast]:
    """The book's rows with no steps and no chance, to show until the forecast is there."""
    days = zip(situation.book.orders, situation.forecaster.due_in.tolist(), strict=True)
    rows = [
        Forecast(order, False, (), (), 0.0, 0.0, 0.0, due_in, math.nan) for order, due_in in days
    ]
    return _as_shown(situation, rows)


def forecast_with(advice: Advice, offer: Offer) -> list[Forecast]:
    """The forecast as it would be with the offer booked."""
    delays = {delay.order.reference: delay for delay in advice.delays(offer)}
    deliveries = advice.deliveries(offer)
    chances = [
        own.on_time_forecast(replace(each, on_time_probability=on_time))
        for own, each, on_time in deliveries
    ]
    # The last delivery is quoted with all the others in its book.
    advice, offer, _ = deliveries[-1]
    situation = advice.situation
    timings, schedule = advice.quoter.timings(offer), advice.quoter.schedule(offer)
    rows = _rows(situation, advice.forecaster, timings[:-1], schedule[:-1])
    for index, row in enumerate(rows):
        if row.order.number == UNBOOKED:
            rows[index] = replace(row, is_offer=True, on_time=chances[row.order.delivery - 1])
        elif delay := delays.get(row.order.reference):
            rows[index] = replace(
                row,
                on_time=delay.on_time_after,
                on_time_before=delay.on_time_before,
                delay_cost=delay.cost,
            )
    rows = _as_shown(situation, rows)
    ghost = advice.as_order(offer, len(deliveries) * (len(deliveries) > 1))
    row = _row(ghost, timings[-1], schedule[-1], offer.lead_time, chances[-1])
    rows.insert(offer.position - 1, replace(row, is_offer=True))
    return rows


def _rows(
    situation: Situation,
    forecaster: Forecaster,
    timings: Sequence[Timing],
    schedule: Sequence[tuple[Span, ...]],
) -> list[Forecast]:
    on_time = situation.book_forecast(forecaster.standing.on_time).tolist()
    return list(
        map(_row, situation.book.orders, timings, schedule, forecaster.due_in.tolist(), on_time)
    )


def _row(
    order: Order, timing: Timing, scheduled: tuple[Span, ...], due_in: float, on_time: float
) -> Forecast:
    spread = timing.finish, timing.early, timing.late
    return Forecast(order, timing.overrun, timing.spans, scheduled, *spread, due_in, on_time)


def _as_shown(situation: Situation, rows: list[Forecast]) -> list[Forecast]:
    if situation.is_sampled() and situation.policy != "fcfs":
        return sorted(rows, key=lambda row: row.due_in)
    return rows
