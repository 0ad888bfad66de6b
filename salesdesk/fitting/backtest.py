"""The forecast, tried on the shop's own record.

At the start of each week, every open job gets its chance of being done within some working days.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.learning import LATEST_ORDERS, learn_from
from salesdesk.fitting.past_orders import PastOrder, ShopRecord, Source
from salesdesk.fitting.shares import Shares, shares_by
from salesdesk.fitting.stretches import Stretches
from salesdesk.model.checks import refuse
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import DoneStep, Order
from salesdesk.model.routes import with_hours, with_transit
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.forecaster import terms_of
from salesdesk.quoting.sampled.book import SampledBook
from salesdesk.quoting.sampled.kernel.layout import SAME_TIME
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, in_turn, unwatched

HORIZONS = np.array([5.0, 10.0, 15.0])
FEWEST_FORECASTS = 30
_FUTURES = 400
_EDGES = np.array([0.1, 0.3, 0.5, 0.7, 0.85, 0.95])


@dataclass(frozen=True, eq=False)
class ForecastScore:
    forecasts: int
    shown: float
    met: float
    brier: float
    groups: Shares

    @classmethod
    def of(cls, shown: Floats, met: Floats) -> "ForecastScore":
        brier, groups = float(np.mean((shown - met) ** 2)), shares_by(shown, met > 0, _EDGES)
        return cls(len(shown), float(shown.mean()), float(met.mean()), brier, groups)


class Week(NamedTuple):
    day: date
    unlearned: ForecastScore
    learned: ForecastScore


@dataclass(frozen=True, eq=False)
class Backtest:
    unlearned: ForecastScore | None = None
    """With no hours factor and no delay."""
    learned: ForecastScore | None = None
    """With those that the record showed on each day."""
    weeks: Sequence[Week] = ()
    caution: str = ""


def backtest(
    scenario: Scenario,
    history: History,
    first: date | None = None,
    last: date | None = None,
    progress: Progress = unwatched,
) -> Backtest:
    """For the weeks that begin from the `first` day to the `last`."""
    if first and last and last < first:
        raise refuse("to", tr("{last} is before {first}", last=last, first=first))
    shop, time = _plain(scenario), scenario.time
    record = ShopRecord(shop, history)
    ends = _ends_of_record(record.whole, history.now)
    starts = [
        moment
        for moment in _week_starts(time, record.first_day, max(ends.values(), default=None))
        if (first or date.min) <= time.local(moment).date() <= (last or date.max)
    ]
    weeks, columns = [], []
    for moment, part in in_turn(starts, progress):
        if (found := _week(shop, record, moment, ends, part)).size:
            plain, learned, met = found
            weeks.append(
                Week(
                    time.local(moment).date(),
                    ForecastScore.of(plain, met),
                    ForecastScore.of(learned, met),
                )
            )
            columns.append(found)
    if (count := sum(each.shape[1] for each in columns)) < FEWEST_FORECASTS:
        return Backtest(caution=_too_little(scenario, history, record, count))
    plain, learned, met = np.hstack(columns)
    return Backtest(ForecastScore.of(plain, met), ForecastScore.of(learned, met), weeks)


def _plain(shop: Scenario) -> Scenario:
    centres = (
        replace(c, hours_factor=1.0, delay_days=0.0, delay_cv=1.0) for c in shop.work_centres
    )
    return replace(shop, work_centres=tuple(centres), orders=())


def _ends_of_record(orders: Sequence[PastOrder], now: datetime) -> dict[Source, datetime]:
    """By source, the last thing that it tells of."""
    ends: dict[Source, datetime] = {}
    for order, source, left_at, _ in orders:
        for at in filter(None, [left_at, *(done.finished_at for done in order.done)]):
            ends[source] = min(max(at, ends.get(source, at)), now)
    return ends


def _week_starts(
    time: WorkingTime, first: datetime | None, last: datetime | None
) -> Iterator[datetime]:
    """The first working moment after each weekend."""
    if first is None or last is None:
        return
    worked = [index for index, shifts in enumerate(time.calendar.hours.minutes()) if shifts]
    day = time.local(first).date()
    weekday = min(
        worked, key=lambda each: ((each - 1) % 7 in worked, (each - 2) % 7 in worked, each)
    )
    day += timedelta((weekday - day.weekday()) % 7)
    while (midnight := time.midnight(day)) < last:
        day += timedelta(7)
        if (opening := time.next_working(midnight)) < time.midnight(day):
            yield opening


def _week(
    shop: Scenario,
    record: ShopRecord,
    moment: datetime,
    ends: dict[Source, datetime],
    progress: Progress,
) -> Floats:
    """Three rows, by job and horizon: the plain chance, the learned one, and whether it was met."""
    time, open_jobs = shop.time, record.open_on(moment)
    outcomes = [past for _, past in open_jobs]
    watched = time.days_until(moment, [ends.get(past.source, moment) for past in outcomes])
    judged = watched[:, None] + SAME_TIME >= HORIZONS
    if not judged.any():
        return np.zeros((3, 0))
    left = time.days_until(moment, [past.left_at or moment for past in outcomes])
    met = (left[:, None] <= HORIZONS + SAME_TIME) & [[bool(past.left_at)] for past in outcomes]
    stretches = Stretches(shop, record.known_on(moment, LATEST_ORDERS))
    learned = learn_from(shop, stretches, progress).scenario if shop.work_centres else shop
    chances = (_chances(each, open_jobs, stretches, moment) for each in (shop, learned))
    return np.array([each[judged] for each in (*chances, met)], float)


def _chances(
    shop: Scenario,
    open_jobs: Sequence[tuple[Order, PastOrder]],
    stretches: Stretches,
    moment: datetime,
) -> Floats:
    """By job and horizon."""
    placed = _probable_places(shop, stretches, moment)
    orders = []
    for stood, past in open_jobs:
        order = placed.get(stood.reference, stood)
        steps = with_transit(order.inquiry.steps, 0.0)
        if past.source == "log":
            # Its hours are those that it really took.
            steps = tuple(
                with_hours(step, step.hours / shop.centre(step.at).hours_factor)
                if step.at
                else step
                for step in steps
            )
        orders.append(replace(order, inquiry=replace(order.inquiry, steps=steps)))
    book = _on_machines(shop, orders)
    due_in = terms_of(shop, book, moment)[0]
    finishes = SampledBook(shop, book, moment, shop.policy, due_in, _FUTURES).alone.finishes
    return np.asarray((finishes[:, :-1, None] <= HORIZONS + SAME_TIME).mean(axis=0))


def _probable_places(shop: Scenario, stretches: Stretches, moment: datetime) -> dict[str, Order]:
    """Where no steps are recorded, an open order is as far as mean times would have taken it."""
    unplaced = [
        (past.order, rows)
        for past, rows in zip(stretches.orders, stretches.step_rows, strict=True)
        if past.left_at is None and past.source not in stretches.stepwise
    ]
    if not unplaced:
        return {}
    figures = np.array([[each.hours_factor, each.delay_days] for each in shop.centres]).T
    plan, time, origin = stretches.play_means(*figures), shop.time, stretches.origin
    today, placed = time.days_between(origin, moment), {}
    for order, rows in unplaced:
        ended = [index for index, row in enumerate(rows[:-1]) if plan.ends[row] <= today]
        done = tuple(
            DoneStep(
                step=order.operations[n].id, finished_at=time.after(origin, plan.ends[rows[n]])
            )
            for n in ended
        )
        order = replace(order, done=done, states=()).with_done(ended)
        for each in order.current:
            if each.number <= len(rows) and (start := plan.starts[rows[each.number - 1]]) <= today:
                order = order.with_state(each, started_at=time.after(origin, start))
        placed[order.reference] = order
    return placed


def _on_machines(shop: Scenario, orders: Sequence[Order]) -> OrderBook:
    """The record does not say on which machine a step ran. Any too many queue again."""
    taken, placed = [0] * len(shop.centres), []
    for order in orders:
        for each in (each for each in order.current if each.running):
            index = shop.centre_index(each.step.at)
            taken[index] = min(taken[index] + 1, shop.centres[index].machines)
            order = order.with_state(each, machine=taken[index])
        placed.append(order)
    return OrderBook(tuple(placed))


def _too_little(shop: Scenario, history: History, record: ShopRecord, count: int) -> str:
    if history.work and not record.whole:
        return tr(
            "The log's rows are at none of the shop's work centres, or have no start. Take the "
            "shop from the log first."
        )
    return tr(
        "Too little history: it gives {count} of the {fewest} forecasts that a back-test needs. "
        "That takes about ten orders open at the start of a week, and three more weeks of record.",
        count=count,
        fewest=FEWEST_FORECASTS,
    )
