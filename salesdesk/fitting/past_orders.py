"""The shop's record as orders: the desk's own, imported quotes that were won, and logged jobs.

`ShopRecord.known_on` is all that learning sees, so nothing that came later can reach it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import cached_property
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.log_rows import Period, centre_of, periods_of
from salesdesk.model.checks import MOST_DAYS, MOST_HOURS, MOST_STEPS, fold
from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.inquiry import Inquiry, in_shop
from salesdesk.model.orders import DoneStep, Order
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.routes import Step, with_hours
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
from salesdesk.support.arrays import Floats

Source = Literal["desk", "quotes", "log"]
_NO_HOURS = 1e-3


class PastOrder(NamedTuple):
    """A job of a log has no promise, and its steps have the hours that they really took."""

    order: Order
    source: Source
    left_at: datetime | None
    """None while it is open."""
    logged_size: float | None = None


class ShopRecord:
    def __init__(self, shop: Scenario, history: History) -> None:
        self._shop = shop
        own = [o for o in (*history.finished, *history.open) if o.status == "open" or _left_at(o)]
        timed = {
            (o.reference, int(d.started_at.timestamp()))
            for o in own
            for d in o.done
            if d.started_at
        }
        self._log: dict[str, list[LoggedWork]] = defaultdict(list)
        for work in history.work:
            if work.started_at and (work.job, int(work.started_at.timestamp())) not in timed:
                self._log[work.job].append(work)
        # The log knows better where an order went than steps that lack its centres.
        own = [order for order in own if not self._leaves_its_steps(order)]
        numbers = {order.number for order in own}
        elsewhere = (
            q for q in history.quotes if q.order not in numbers and q.order not in self._log
        )
        sources: tuple[tuple[Source, Iterable[Order]], ...] = (
            ("desk", own),
            ("quotes", _orders_of(shop, elsewhere)),
        )
        self._orders = {
            order.reference: PastOrder(restated, source, _left_at(order))
            for source, orders in sources
            for order in orders
            if (restated := _in_shop(shop, order))
        }
        began = {
            job: min(filter(None, (w.started_at for w in rows))) for job, rows in self._log.items()
        }
        began |= {key: each.order.booked_at for key, each in self._orders.items()}
        self._began = sorted(began.items(), key=lambda each: (each[1], each[0]))

    @property
    def first_day(self) -> datetime | None:
        return self._began[0][1] if self._began else None

    @cached_property
    def whole(self) -> list[PastOrder]:
        return self._with_log([job for job, _ in self._began], self._periods, None)

    def known_on(self, moment: datetime, most: int) -> list[PastOrder]:
        """The latest orders, as they stood. A log does not show which of its jobs are over."""
        jobs = [job for job, began in self._began if began < moment][-most:]
        rows = (work for job in jobs for work in self._log.get(job, ()))
        periods = periods_of(
            [work for work in rows if _earliest_end(work) <= moment], self._shop.time
        )
        return self._with_log(jobs, _by_job(p for p in periods if p.finished_at <= moment), moment)

    def open_on(self, moment: datetime) -> list[tuple[Order, PastOrder]]:
        """Each as it stood, and as it turned out. A logged job knows its steps to come."""
        return [
            (self._stood(each, moment), each)
            for each in self.whole
            if each.order.booked_at < moment and (each.left_at is None or each.left_at > moment)
        ]

    @cached_property
    def _periods(self) -> dict[str, list[Period]]:
        rows = [work for rows in self._log.values() for work in rows]
        return _by_job(periods_of(rows, self._shop.time))

    def _leaves_its_steps(self, order: Order) -> bool:
        logged = {fold(centre_of(work)) for work in self._log.get(order.reference, ())}
        return not {fold(step.at) for step in order.inquiry.steps} >= logged & self._centres.keys()

    def _stood(self, past: PastOrder, moment: datetime) -> Order:
        if past.source != "log":
            stood = _as_on(past.order, moment)
            is_logged = past.order.reference in self._log
            return _past_its_waits(self._shop, stood, past.order, moment) if is_logged else stood
        order, rows = past.order, self._periods[past.order.reference]
        steps, visits = self._logged_steps(rows), self._visits(rows)
        work = [index for index, step in enumerate(steps) if not step.wait]
        # Where steps overlap, the first that is unfinished holds up those after it.
        unfinished = (n for n, each in enumerate(visits) if _end_of(each) > moment)
        if (place := next(unfinished, None)) is None:
            # Only a row at a centre that the shop lacks is left.
            place = len(visits) - 1
        left = [_hours_after(visit, moment) for visit in visits]
        ahead = {
            work[n]: hours for n, hours in enumerate(left) if n == place or (n > place and hours)
        }
        reached = max(
            (r.finished_at for r in rows if r.finished_at <= moment), default=order.booked_at
        )
        kept = tuple(
            replace(step, hours=max(ahead[index], _NO_HOURS)) if step.at else step
            for index, step in enumerate(steps)
            if index in ahead or (step.wait and index + 1 in ahead and index > work[place])
        )
        order = replace(order, inquiry=replace(order.inquiry, steps=kept), done=(), states=())
        order = replace(order, status="open", finished_at=None, booked_at=reached)
        if any(row.started_at <= moment < row.finished_at for row in visits[place]):
            return order.with_state(order.operations[0], started_at=moment, start_stated=True)
        return order

    def _with_log(
        self, jobs: Sequence[str], periods: dict[str, list[Period]], moment: datetime | None
    ) -> list[PastOrder]:
        found = []
        for job in jobs:
            visits = self._visits(periods.get(job, ()))
            if past := self._orders.get(job):
                if moment and (past.left_at is None or past.left_at > moment):
                    past = PastOrder(_as_on(past.order, moment), past.source, None)
                found.append(
                    past._replace(order=self._with_visits(past, visits)) if visits else past
                )
            elif visits:
                order = self._logged_order(periods[job], visits)
                size = next(filter(None, (work.size for work in self._log[job])), None)
                found.append(
                    PastOrder(order, "log", None if moment else _end_of(periods[job]), size)
                )
        return found

    def _visits(self, rows: Iterable[Period]) -> list[list[Period]]:
        """Rows that follow each other at one of the shop's centres."""
        known = (row for row in rows if fold(row.centre) in self._centres)
        return [list(group) for _, group in groupby(known, lambda row: row.centre)][
            : MOST_STEPS // 2
        ]

    def _logged_steps(self, rows: Sequence[Period]) -> list[Step]:
        steps: list[Step] = []
        for visit in self._visits(rows):
            at = self._centres[fold(visit[0].centre)]
            if steps and (wait := self._named_waits.get((steps[-1].at, at))):
                steps.append(wait)
            hours = min(max(sum(row.hours for row in visit), _NO_HOURS), MOST_HOURS)
            steps.append(Step(at=at, hours=hours))
        return steps

    def _logged_order(self, rows: Sequence[Period], visits: list[list[Period]]) -> Order:
        steps, began = tuple(self._logged_steps(rows)), rows[0].started_at
        ids = [number for number, step in enumerate(steps, 1) if step.at]
        return Order(
            reference=rows[0].job,
            inquiry=Inquiry(class_name="", size=1.0, revenue=0.0, late_cost=0.0, steps=steps),
            due=Promise(began),
            booked_at=began,
            done=tuple(map(self._done, ids, visits)),
        )

    def _with_visits(self, past: PastOrder, visits: list[list[Period]]) -> Order:
        """The log says better than the desk when an order's steps ran, and for how long."""
        order, done = past.order, {each.step: each for each in past.order.done}
        for centre in {each.step.at for each in order.operations} - {""}:
            steps = [each for each in order.operations if each.step.at == centre]
            here = [visit for visit in visits if fold(visit[0].centre) == fold(centre)]
            if len(steps) == 1 and here:
                here = [[row for visit in here for row in visit]]
            for step, visit in zip(steps, here, strict=True) if len(steps) == len(here) else ():
                if past.left_at or step.state.done or visit[-1] is not visits[-1][-1]:
                    done[step.id] = self._done(step.id, visit)
        return replace(order, done=tuple(done.values()))

    def _done(self, step: int, visit: Sequence[Period]) -> DoneStep:
        hours_a_day = self._shop.hours_a_day_at(self._shop.centre(visit[0].centre))
        return DoneStep(
            step=step,
            started_at=visit[0].started_at,
            finished_at=_end_of(visit),
            days_worked=sum(row.hours for row in visit) / hours_a_day,
            start_stated=True,
        )

    @cached_property
    def _centres(self) -> dict[str, str]:
        return {fold(each.name): each.name for each in self._shop.work_centres}

    @cached_property
    def _named_waits(self) -> dict[tuple[str, str], Step]:
        """What the routes put between two centres, on average. A log does not show such waits."""
        sums: dict[tuple[str, str], Floats] = defaultdict(lambda: np.zeros(3))
        for customer_class in self._shop.classes:
            for route, share in self._shop.route_mix(customer_class.name):
                last, days, variance = "", 0.0, 0.0
                for step in route.steps:
                    if step.wait:
                        days, variance = days + step.days, variance + (step.days * step.cv) ** 2
                        continue
                    weight = share * (customer_class.order_rate or 1e-9)
                    sums[last, step.at] += weight * np.array([1.0, days, days**2 + variance])
                    last, days, variance = step.at, 0.0, 0.0
        return {
            pair: Step(
                wait="-",
                days=min(each[1] / each[0], MOST_DAYS),
                cv=min(max(each[2] * each[0] / each[1] ** 2 - 1, 0.0) ** 0.5, HIGHEST_CV),
            )
            for pair, each in sums.items()
            if each[1]
        }


def _orders_of(shop: Scenario, quotes: Iterable[Quote]) -> Iterator[Order]:
    """Those that only an imported history knows."""
    for place, quote in enumerate(quotes):
        if quote.imported and quote.status == "won" and not quote.undated:
            booked = quote.answered_at or quote.at
            due = quote.due or Promise(shop.time.after(booked, quote.lead_time or 0.0))
            if (quote.delivered_at or booked) >= booked:
                yield Order(
                    reference=f"#imported quote {place}",
                    inquiry=quote.inquiry,
                    due=due,
                    booked_at=booked,
                    finished_at=quote.delivered_at,
                )


def _restated(shop: Scenario, order: Order) -> Order:
    """Hours that a route gave follow that route. Else correcting it by hand would count twice."""
    asked, route = order.inquiry, shop.find_route(order.inquiry.route)
    usual = {size for each in shop.classes for size, _ in each.size_mix}
    if route is None or asked.lines or asked.size not in usual:
        return order
    now = [step for step in route.steps_for(asked.size, shop.time.hours_a_day) if step.at]
    if [step.at for step in now] != [step.at for step in asked.steps if step.at]:
        return order
    hours = (step.hours for step in now)
    steps = tuple(with_hours(step, next(hours)) if step.at else step for step in asked.steps)
    return order if steps == asked.steps else replace(order, inquiry=replace(asked, steps=steps))


def _in_shop(shop: Scenario, order: Order) -> Order | None:
    """Work at a centre that is gone counts as a wait. None if no work is left."""
    if shop.work_centres and order.inquiry.is_one_job:
        return replace(order, inquiry=in_shop(shop, order.inquiry), done=(), states=())
    order, known, hours = _restated(shop, order), shop.centre_names, shop.time.hours_a_day
    if all(step.wait or step.at in known for step in order.inquiry.steps):
        return order
    steps = tuple(
        step
        if step.wait or step.at in known
        else Step(wait="-", days=min(step.hours / hours, MOST_DAYS), after=step.after, id=step.id)
        for step in order.inquiry.steps
    )
    has_work = not all(step.wait for step in steps)
    return replace(order, inquiry=replace(order.inquiry, steps=steps)) if has_work else None


def _left_at(order: Order) -> datetime | None:
    """One that dropped out of a linked file has only the end of its last step, as that was seen."""
    if order.shipped_at or order.status != "finished":
        return order.shipped_at
    last = {each.id for each in order.operations[-1 - bool(order.inquiry.transit_days) :]}
    return max((done.finished_at for done in order.done if done.step in last), default=None)


def _as_on(order: Order, moment: datetime) -> Order:
    """Steps whose ends were never recorded count as unfinished."""
    ends = tuple(each for each in order.done if each.finished_at <= moment)
    starts = {
        each.id: (each.state.started_at, each.state.start_stated) for each in order.operations
    }
    starts |= {each.step: (each.started_at, each.start_stated) for each in order.done}
    ended = {each.step for each in ends}
    stood = replace(order, status="open", finished_at=None, days_late=None, done=ends, states=())
    begun = (each for each in order.operations if (at := starts[each.id][0]) and at <= moment)
    # A wait whose end nobody recorded was over once the step after it began.
    stood = stood.with_done(
        [each.number - 1 for each in order.operations if each.id in ended]
        + [index for each in begun for index in each.after]
    )
    for each in stood.kept_open().current:
        started, stated = starts[each.id]
        if started and started <= moment:
            stood = stood.with_state(each, started_at=started, start_stated=stated)
    return replace(stood.kept_open(), hold=None)


def _past_its_waits(shop: Scenario, stood: Order, whole: Order, moment: datetime) -> Order:
    """A log shows no waits, so one whose end is never recorded takes its mean time."""
    for each in stood.current:
        if each.step.wait and all(done.step != each.id for done in whole.done):
            since = stood.ready_at(each)
            end = max(shop.time.after(since, each.step.days), each.step.until or since)
            if end <= moment and each.number < len(stood.operations):
                done = DoneStep(step=each.id, started_at=since, finished_at=end)
                ended = [n for n, step in enumerate(stood.operations) if step.state.done]
                stood = replace(stood, done=(*stood.done, done))
                stood = stood.with_done([*ended, each.number - 1])
    return stood


def _by_job(periods: Iterable[Period]) -> dict[str, list[Period]]:
    rows: dict[str, list[Period]] = {}
    for period in periods:
        rows.setdefault(period.job, []).append(period)
    return rows


def _earliest_end(work: LoggedWork) -> datetime:
    assert work.started_at
    return work.finished_at or work.started_at + timedelta(hours=work.hours)


def _end_of(rows: Sequence[Period]) -> datetime:
    return max(row.finished_at for row in rows)


def _hours_after(rows: Sequence[Period], moment: datetime) -> float:
    return sum(
        row.hours * min((row.finished_at - moment) / (row.finished_at - row.started_at), 1.0)
        for row in rows
        if row.finished_at > max(moment, row.started_at)
    )
