"""The record as stretches, each from one recorded moment of an order to the next.

A stretch may be one step, or all of them where only the order and its shipping are known. How much
of it was spent in queues is found by playing all the orders through the forecast's own kernel, with
each stretch beginning when it really did.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from salesdesk.fitting.past_orders import PastOrder, Source
from salesdesk.model import step_graph
from salesdesk.model.deliveries import release_time
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import DoneStep
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.sampled import futures, packing
from salesdesk.quoting.sampled.kernel.layout import LAST, NONE, WAIT
from salesdesk.support.arrays import Floats, record_type

_FUTURES = 16
_ANY_DAY = datetime(2020, 1, 1, tzinfo=UTC)
# Work that was timed varies like so many standard jobs, which is not at all.
_NO_SPREAD = 1e6

# In working days from the first order. An open one has not reached its `row` by its `end`.
# `slack` is what the promise had to spare at its start, with no queue and no delay.
# `follows` is the centre of a logged job's last visit, where that may have been the job's end.
# One that `is_last` ends the order, so it may hold the time that finished work is kept.
STRETCH = record_type("start end slack", "row order centre is_open follows is_last")
# A row of the replay. `delay_at` and `work_at` are the centres whose figures scale its days.
_PART = record_type("variance", "delay_at work_at")


class SimulatedTimes(NamedTuple):
    """By row, the means over the futures."""

    starts: Floats
    ends: Floats
    days: Floats


class Stretches:
    def __init__(self, shop: Scenario, orders: Sequence[PastOrder]) -> None:
        self._shop, self.orders = shop, orders
        self.origin = min((each.order.booked_at for each in orders), default=_ANY_DAY)
        self._rows: list[tuple[float, ...]] = []
        self._parts: list[tuple[float, int, int]] = []
        self._links: list[int] = []
        self._found: list[tuple[float, ...]] = []
        self._paths: list[list[int]] = []
        self.step_rows: list[list[int]] = []
        """By order and step."""
        self._day = self._days_of_moments()
        self._watched, self.stepwise = self._habits()
        self._usual_next = self._usual_followers()
        dues = [self._add(place, each) for place, each in enumerate(orders)]

        self.rows, self.parts = np.array(self._rows, packing.ROW), np.array(self._parts, _PART)
        self.found = np.array(self._found, STRETCH)
        members = [(n, row) for n, path in enumerate(self._paths) for row in path]
        places = np.array(members, np.intp).reshape(-1, 2).T
        shape = len(self.found), len(self.rows)
        self.members = scipy.sparse.csr_array((np.ones(len(members)), tuple(places)), shape=shape)
        """By stretch and row: 1 along its longest path."""
        packed = packing.packed_rows(shop.processing, self.rows, self._links, len(orders))
        self._book = packing.pack_book(
            shop,
            OrderBook(),
            self.origin,
            packed,
            np.array(dues),
            by_due_date=shop.policy != "fcfs",
        )
        self._draws = futures.draw(shop.processing, packed.times, _FUTURES)

    def days(self, factors: Floats, delays: Floats) -> Floats:
        """By row, its mean with those figures by centre."""
        return np.asarray(self.rows["days"] * self._scale(factors, delays))

    def play(self, factors: Floats, delays: Floats) -> SimulatedTimes:
        draws, unused = self._draws * self._scale(factors, delays), np.zeros(1)
        starts, ends = futures.play(
            self._book, draws, None, unused, unused, timed=True
        ).step_times.T
        return SimulatedTimes(starts, ends, draws.mean(axis=0))

    def play_means(self, factors: Floats, delays: Floats) -> SimulatedTimes:
        days, table = self.days(factors, delays), self._book.timetable
        plan = futures.play_once(self._book, days, np.zeros(0), LAST)
        return SimulatedTimes(table.working_days(plan.starts), table.working_days(plan.ends), days)

    def _scale(self, factors: Floats, delays: Floats) -> Floats:
        by_work, by_delay = np.append(factors, 1.0), np.append(delays, 1.0)
        return np.asarray(by_work[self.parts["work_at"]] * by_delay[self.parts["delay_at"]])

    def _days_of_moments(self) -> dict[datetime, float]:
        """The calendar is slow one moment at a time."""
        moments = {self.origin}
        for order, _, left_at, _ in self.orders:
            moments.update(done.finished_at for done in order.done)
            moments.update(step.until for step in order.inquiry.steps if step.until)
            moments.update([order.booked_at, order.due.at, left_at or self.origin])
        listed = list(moments)
        return dict(
            zip(listed, self._shop.time.days_until(self.origin, listed).tolist(), strict=True)
        )

    def _habits(self) -> tuple[dict[Source, tuple[float, float]], set[Source]]:
        """By source, its first and last recorded end. And those that mostly record each step."""
        ends: dict[Source, list[float]] = defaultdict(list)
        votes: Counter[Source] = Counter()
        for order, source, left_at, _ in self.orders:
            own = [done.finished_at for done in order.done if _is_sure(done)]
            ends[source] += [self._day[at] for at in (*own, left_at) if at]
            if left_at and len(order.inquiry.steps) > 1:
                votes[source] += 1 if any(at < left_at for at in own) else -1
        spans = {source: (min(days), max(days)) for source, days in ends.items() if days}
        return spans, {source for source in ends if source != "quotes" and votes[source] >= 0}

    def _usual_followers(self) -> dict[str, str]:
        pairs: Counter[tuple[str, str]] = Counter()
        for order in (each.order for each in self.orders if each.source == "log"):
            centres = [step.at for step in order.inquiry.steps if step.at]
            pairs.update(pairwise(centres))
        return dict(pair for pair, _ in reversed(pairs.most_common()))

    def _add(self, place: int, past: PastOrder) -> float:
        """Its rows and stretches. Gives the day on which it was to leave."""
        shop, (order, source, left_at, _) = self._shop, past
        steps = [step for step in order.inquiry.steps if not step.transit]
        follows = shop.centre_index(steps[-1].at) if source == "log" else NONE
        if source == "log" and (usual := self._usual_next.get(steps[-1].at)):
            # If the job is not over, this is where it is likely to go.
            steps.append(Step(at=usual, hours=1e-3))
        before = step_graph.predecessors(steps)
        # Leaving the shop is one more step, which follows all the others.
        before.append(tuple(sorted(set(range(len(steps))).difference(*before))))
        plain = [shop.days_of(step) for step in steps]
        to_go = np.add(plain, step_graph.days_after(steps, plain)).tolist()
        later = shop.days_after(steps)
        recorded = {done.step: done for done in order.done if _is_sure(done)}
        due = self._day[order.due.at] - order.inquiry.transit_days
        booked = release = self._day[order.booked_at]
        if start := release_time(shop, order.inquiry, order.due):
            release = max(booked, shop.time.days_between(self.origin, start))
        first_end, last_end = self._watched.get(source, (math.inf, -math.inf))
        current = {each.number - 1 for each in order.current} if source == "desk" else set()
        is_watched = left_at is None and not order.hold
        awaited = current if source == "desk" and source in self.stepwise else {len(steps)}

        # By step: its row, when it ended or should, and the stretch that leads to that.
        rows: list[int] = []
        ends: list[float] = []
        ways: list[tuple[float, float, list[int]] | None] = []
        for index, earlier in enumerate(before):
            step = steps[index] if index < len(steps) else Step(wait="-")
            done = recorded.get(step.id or index + 1) if index < len(steps) else None
            unknown = [each for each in earlier if ways[each]]
            opens = max([release, *(ends[each] for each in earlier if not ways[each])])
            latest = max(unknown, key=ends.__getitem__, default=None)
            slack = 0.0 if source == "log" else due - opens - (to_go[index:] or [0.0])[0]
            since, way = opens, (opens, slack, list[int]())
            if latest is not None and ends[latest] >= opens:
                since, way = ends[latest], ways[latest] or way
            is_first_row = source == "log" and not index
            timed = done.days_worked if done and done.start_stated else None
            own = self._add_rows(
                place, step, [rows[each] for each in unknown], opens, timed,
                (later[index:] or [0.0])[0], delayed=not is_first_row,
            )  # fmt: skip
            way = (way[0], way[1], way[2] + own)
            at = done.finished_at if done else left_at if index == len(steps) else None
            # An order that was under way when the record began is there because it took long.
            counts = not is_first_row and (way[0] > release or booked >= first_end)
            work = [self._rows[row][0] for row in way[2] if self._rows[row][0] != WAIT]
            if counts and work and (at or (is_watched and index in awaited and last_end > way[0])):
                end, doubted = self._day[at] if at else last_end, NONE if at else follows
                kind = work[-1], not at, doubted, index in (*before[-1], len(steps))
                self._found.append((way[0], end, way[1], own[-1], place, *kind))
                self._paths.append(way[2])
            rows.append(own[-1])
            ends.append(max(self._day[at], opens) if at else since + (plain[index:] or [0.0])[0])
            ways.append(None if at else way)
        self.step_rows.append(rows[:-1])
        return due

    def _add_rows(
        self,
        place: int,
        step: Step,
        after: list[int],
        opens: float,
        timed: float | None,
        later: float,
        *,
        delayed: bool,
    ) -> list[int]:
        """The step, and before work its delay of one day."""
        shop, first = self._shop, len(self._rows)

        def add(
            centre: int, days: float, jobs: float, cv: float, part: tuple[float, int, int]
        ) -> None:
            row = len(self._rows)
            before = after if row == first else [first]
            self._links += [end for earlier in before for end in (earlier, row)]
            until = self._day[step.until] if step.until else 0.0
            fields = later, opens, until, days, jobs, cv, 0.0, 0.0
            self._rows.append((centre, place, NONE, len(before), 0, 64 * row, *fields))
            self._parts.append(part)

        if step.wait:
            add(WAIT, step.days, 0.0, step.cv, ((step.days * step.cv) ** 2, NONE, NONE))
            return [first]
        index = shop.centre_index(step.at)
        centre = shop.centres[index]
        if delayed:
            add(WAIT, 1.0, 0.0, centre.delay_cv, (0.0, index, NONE))
        if timed is None:
            days, jobs = step.hours / shop.hours_a_day_at(centre), shop.size_of(step.hours)
            add(index, days, jobs, 0.0, ((days * shop.processing.cv) ** 2 / jobs, NONE, index))
        else:
            add(index, max(timed, 1e-6), _NO_SPREAD, 0.0, (0.0, NONE, NONE))
        return list(range(first, len(self._rows)))


def _is_sure(done: DoneStep) -> bool:
    """A step that was under way and is not timed was caught up on, by a guess."""
    return done.started_at is None or done.days_worked is not None
