"""How each order in the book stands: when it should finish, and the chance that it is on time."""

from dataclasses import dataclass, replace

import numpy as np

from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.backlog import Backlog
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.quoter import SAME_TIME
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.work import one_tail
from salesdesk.support.arrays import Floats, Ints

# The spread shown is the middle 80% of finishes.
_EARLY, _LATE = 0.1, 0.9
# Past this many orders ahead the finish is close to normal, and searching for it is wasted.
_EXACT_SPREADS = 16
_NORMAL_AT_LATE = 1.2816
_REALISTIC_CHANCE = 0.9
_IMPLAUSIBLE_CHANCE = 0.01


@dataclass(frozen=True)
class Forecast:
    """One row of the timeline. Times are working days from now."""

    order: Order
    overrun: bool
    start: float
    finish: float
    finish_early: float
    finish_late: float
    due_in: float
    on_time: float
    is_offer: bool = False
    on_time_before: float | None = None
    """Set on an order that the offer overtakes, with what the delay is expected to cost."""
    delay_cost: float = 0.0


def forecast(situation: Situation) -> list[Forecast]:
    backlog = situation.backlog
    return _rows(backlog, situation.book.orders, np.arange(len(backlog)), 0.0, backlog.standing[0])


def forecast_with(advice: Advice, offer: Offer, standing: list[Forecast]) -> list[Forecast]:
    """The `standing` forecast as it would be with the offer booked."""
    situation, size, ahead = advice.situation, advice.inquiry.size, offer.position - 1
    backlog = situation.backlog
    first = np.array([ahead])
    start = float(backlog.mean_finish[ahead])
    early, late = _spread(backlog, first, size)
    ghost = Order(
        reference="new", inquiry=advice.inquiry, due=advice.promise(offer), booked_at=situation.now
    )
    offered = Forecast(
        ghost,
        False,
        start,
        start + size * backlog.job.mean,
        float(early[0]),
        float(late[0]),
        offer.lead_time,
        offer.on_time_probability,
        is_offer=True,
    )
    behind = np.arange(ahead, len(backlog))
    delayed = _rows(backlog, situation.book.orders, behind, size, advice.quoter.on_time_if_delayed)
    return [
        *standing[:ahead],
        offered,
        *(
            replace(row, on_time_before=delay.on_time_before, delay_cost=delay.cost)
            for row, delay in zip(delayed, advice.delays(offer), strict=True)
        ),
    ]


@dataclass(frozen=True)
class AtRisk:
    order: Order
    on_time: float
    realistic: Promise


def at_risk(situation: Situation, below: float) -> list[AtRisk]:
    """Open orders less likely than `below` to be on time, with dates met nine times in ten."""
    backlog, time, now = situation.backlog, situation.time, situation.now
    orders, on_time = situation.book.orders, backlog.standing[0]
    places = [i for i, order in enumerate(orders) if on_time[i] < below and order.status == "open"]
    if not places:
        return []
    safe = backlog.finish_quantile(np.arange(1, len(orders) + 1), 0.0, _REALISTIC_CHANCE)
    dates = [time.promise_after(now, days) for days in safe.tolist()]
    date_in = time.days_until(now, [each.at for each in dates])
    # A later date lets the orders due before it go ahead, which may call for a later date still.
    next_due = np.append(backlog.due_in[1:], np.inf)
    stays = (date_in <= next_due + SAME_TIME) | (situation.policy == "fcfs")
    stays[: backlog.fixed_places] = True
    stops = np.flatnonzero(stays)
    return [
        AtRisk(orders[place], float(on_time[place]), dates[stops[np.searchsorted(stops, place)]])
        for place in places
    ]


def looks_stale(situation: Situation) -> bool:
    """Whether the running order has run for so long that its finish was probably not recorded."""
    backlog = situation.backlog
    if not backlog.fixed_places:
        return False
    size = float(backlog.sizes[0])
    # A little over is no news, however regular the shop's times are.
    well_over = backlog.elapsed > 1.25 * size * backlog.job.mean + 0.25
    chance = one_tail(backlog.job, size, np.array([backlog.elapsed]))[0][0]
    return bool(well_over and chance < _IMPLAUSIBLE_CHANCE)


def _rows(
    backlog: Backlog,
    orders: tuple[Order, ...],
    places: Ints,
    extra: float,
    on_time: Floats,
) -> list[Forecast]:
    ends = backlog.mean_finish + extra * backlog.job.mean
    columns = (
        ends[places],
        ends[places + 1],
        *_spread(backlog, places + 1, extra),
        backlog.due_in[places],
        on_time[places],
    )
    overrun = bool(backlog.remainder and backlog.remainder.overrun)
    return [
        Forecast(orders[place], overrun and place == 0, *figures)
        for place, *figures in zip(places.tolist(), *(c.tolist() for c in columns), strict=True)
    ]


def _spread(backlog: Backlog, first: Ints, extra: float) -> tuple[Floats, Floats]:
    mean = backlog.mean_finish[first] + extra * backlog.job.mean
    half = _NORMAL_AT_LATE * backlog.deviation(extra)[first]
    early, late = np.maximum(mean - half, 0.0), mean + half
    if (near := first <= _EXACT_SPREADS).any():
        early[near] = backlog.finish_quantile(first[near], extra, _EARLY)
        late[near] = backlog.finish_quantile(first[near], extra, _LATE)
    return early, late
