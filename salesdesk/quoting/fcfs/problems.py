"""Each work centre as a shop of one machine, for the solver.

A centre with m machines is one machine, m times as fast, and so is a crew of m people. An order's
revenue and late cost are shared among its centres, as `shares` says. Giving each centre the whole
revenue would count the order several times. Its customer has less patience for a centre by the time
that the order spends elsewhere.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from salesdesk.model.acceptance import Curve, ShiftedCurve
from salesdesk.model.customer_class import SAFE_CHANCE, CustomerClass
from salesdesk.model.loads import capacities, with_crews, work_of_steps
from salesdesk.model.processing import (
    LOWEST_CV,
    SHORTEST_MEAN,
    ExponentialTime,
    FixedTime,
    GammaTime,
    Processing,
)
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import predecessors
from salesdesk.quoting.fcfs.shares import day_prices, load_weights
from salesdesk.support.arrays import Floats

# The centres' problems are approximate anyway, so finer ones would only be slower.
_DEEPEST_QUEUE = 64
_MOST_STREAMS = 18
# Of what it could clear in the mean time that work takes to reach it. Some comes sooner.
_CLEARED = 0.5


@dataclass(frozen=True)
class Stream:
    """Inquiries of one class and size. Money is for one job."""

    class_name: str
    rate: float
    size: float
    revenue: float
    late_cost: float
    acceptance: Curve | ShiftedCurve
    min_on_time: float
    always_quote: bool

    @classmethod
    def of(cls, customer_class: CustomerClass, size: float, share: float) -> "Stream":
        return cls(
            customer_class.name,
            customer_class.order_rate * share,
            size,
            customer_class.revenue,
            customer_class.late_cost,
            customer_class.acceptance,
            customer_class.min_on_time,
            customer_class.always_quote,
        )

    def deepest_queue(self, job: Processing) -> float:
        """A number of jobs in the shop past which no lead time is offered."""
        reach = self.acceptance.horizon / job.mean

        def limit_for(chance: float) -> float:
            # By Cantelli's inequality, n jobs with n − spare·√n > reach are on time less often.
            spare = job.cv * math.sqrt(1 / chance - 1)
            return (spare / 2 + math.sqrt(spare**2 / 4 + reach)) ** 2

        # Lateness is at least the mean finish less the lead time.
        limit = reach + self.revenue / self.late_cost / job.mean if self.late_cost else math.inf
        if self.min_on_time:
            limit = min(limit, limit_for(self.min_on_time))
        if self.always_quote:
            limit = max(limit, limit_for(SAFE_CHANCE))
        return max(limit - self.size + 1, 0.0)


@dataclass(frozen=True)
class Problem:
    job: Processing
    streams: tuple[Stream, ...]
    machines: float = 1


def problems_of(scenario: Scenario, by_price: bool = False) -> list[Problem]:
    """By centre."""
    if scenario.work_centres:
        shared = _shared_streams(scenario, by_price)
        return [_centre_problem(scenario, index, each) for index, each in enumerate(shared)]
    streams = (
        Stream.of(customer_class, size, share)
        for customer_class in scenario.classes
        for size, share in customer_class.size_mix
        if customer_class.order_rate > 0
    )
    return [Problem(scenario.processing, tuple(streams))]


def head_starts(scenario: Scenario) -> Floats:
    """By centre, the machine-days that it is taken to clear before later orders can reach it."""
    work, timed = np.zeros((2, len(capacities(scenario))))
    for whole, steps in _routed_streams(scenario):
        ends = np.zeros(len(steps))
        for index, (step, before) in enumerate(zip(steps, predecessors(steps), strict=True)):
            reached = ends[list(before)].max(initial=0.0) + scenario.delay_of(step)
            ends[index] = reached + scenario.days_of(step)
            days = whole.rate * with_crews(scenario, work_of_steps(scenario, (step,)))
            work, timed = work + days, timed + reached * days
    return np.asarray(_CLEARED * capacities(scenario) * timed / np.maximum(work, 1e-300))


def _routed_streams(scenario: Scenario) -> list[tuple[Stream, tuple[Step, ...]]]:
    return [
        (Stream.of(each, size, route_share * size_share), scenario.route_steps(route, size))
        for each in scenario.classes
        if each.order_rate > 0
        for route, route_share in scenario.route_mix(each.name)
        for size, size_share in each.size_mix
    ]


def _shared_streams(scenario: Scenario, by_price: bool) -> list[list[Stream]]:
    """By centre. A job is one day of the whole centre."""
    machines, routed = capacities(scenario), _routed_streams(scenario)
    works = [with_crews(scenario, work_of_steps(scenario, steps)) for _, steps in routed]
    weights = load_weights(scenario)
    if by_price and routed:
        rates, margins = np.array([(each.rate, each.size * each.revenue) for each, _ in routed]).T
        weights = day_prices(scenario, rates, margins, np.array(works))
    streams: list[list[Stream]] = [[] for _ in machines]
    for (whole, steps), work in zip(routed, works, strict=True):
        shares, path = (
            work * weights / max(float(work @ weights), 1e-300),
            scenario.longest_path(steps),
        )
        curve = scenario.customer_class(whole.class_name).acceptance
        for index in np.flatnonzero(work).tolist():
            days = float(work[index] / machines[index])
            elsewhere, part = max(path - days, 0.0), float(shares[index]) * whole.size / days
            if elsewhere < curve.horizon:
                streams[index].append(
                    replace(
                        whole,
                        size=days,
                        revenue=part * whole.revenue,
                        late_cost=part * whole.late_cost,
                        acceptance=ShiftedCurve(curve, elsewhere),
                    )
                )
    return streams


def _centre_problem(scenario: Scenario, index: int, by_days: list[Stream]) -> Problem:
    machines, usual = float(capacities(scenario)[index]), scenario.processing
    own_hours = [*map(scenario.hours_a_day_at, scenario.centres), scenario.time.hours_a_day]
    speed = machines * own_hours[min(index, len(scenario.centres))]
    mean = usual.mean * scenario.time.hours_a_day / speed
    by_days = _thinned(by_days)
    one_day = GammaTime(1.0, min(max(usual.cv * math.sqrt(mean), LOWEST_CV), 5.0))
    longest = max((stream.deepest_queue(one_day) for stream in by_days), default=0.0)
    # Larger jobs keep the queue short, and less spread in each keeps the spread of their sum.
    factor = max(longest / _DEEPEST_QUEUE / mean, SHORTEST_MEAN / mean, 1.0)
    job = _job_time(min(mean * factor, 1000.0), usual.cv / math.sqrt(factor))
    streams = (
        replace(
            stream,
            size=stream.size / job.mean,
            revenue=stream.revenue * job.mean,
            late_cost=stream.late_cost * job.mean,
        )
        for stream in by_days
    )
    return Problem(job, tuple(streams), machines)


def _job_time(mean: float, cv: float) -> Processing:
    if cv < LOWEST_CV:
        return FixedTime(mean)
    return ExponentialTime(mean) if cv == 1 else GammaTime(mean, min(cv, 5.0))


def _thinned(streams: list[Stream]) -> list[Stream]:
    """Where there are many, a class's streams of about the same size become one."""
    if len(streams) <= _MOST_STREAMS:
        return streams
    by_class: dict[str, list[Stream]] = {}
    for stream in sorted(streams, key=lambda stream: stream.size):
        by_class.setdefault(stream.class_name, []).append(stream)
    groups = max(_MOST_STREAMS // len(by_class), 1)
    return [
        _merged([alike[i] for i in part.tolist()])
        for alike in by_class.values()
        for part in np.array_split(np.arange(len(alike)), min(groups, len(alike)))
    ]


def _merged(streams: list[Stream]) -> Stream:
    rates = np.array([stream.rate for stream in streams])
    work = rates * [stream.size for stream in streams]
    curves = [each.acceptance for each in streams if isinstance(each.acceptance, ShiftedCurve)]
    return replace(
        streams[0],
        rate=float(rates.sum()),
        size=float(work.sum() / rates.sum()),
        revenue=float(np.average([stream.revenue for stream in streams], weights=work)),
        late_cost=float(np.average([stream.late_cost for stream in streams], weights=work)),
        acceptance=replace(
            curves[0], days=float(np.average([curve.days for curve in curves], weights=rates))
        ),
    )
