"""The customers of a run. They depend on the scenario and the seed, never on the rule."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from salesdesk.model.checks import fold
from salesdesk.model.processing import ExponentialTime, GammaTime, Processing
from salesdesk.model.routes import Route, Step
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.work import split
from salesdesk.simulation.kernel.layout import ANSWER, QUOTED, Customers
from salesdesk.support.arrays import Floats, Ints

# Drawn in batches, so that memory does not grow with the days. Changing this changes every result.
_BATCH = 3072
_FEW_STREAMS = 16
_NO_TIME = 1e-9


class InquiryStream(NamedTuple):
    """Inquiries of one class, size and route."""

    class_index: int
    size: float
    rate: float
    route: Route | None


def streams_of(scenario: Scenario) -> list[InquiryStream]:

    def routes(class_name: str) -> Sequence[tuple[Route | None, float]]:
        return scenario.route_mix(class_name) if scenario.routes else [(None, 1.0)]

    return [
        InquiryStream(index, size, customer_class.arrival_rate * share * route_share, route)
        for index, customer_class in enumerate(scenario.classes)
        for size, share in customer_class.size_mix
        for route, route_share in routes(customer_class.name)
    ]


def played_steps(scenario: Scenario, route: Route, size: float = 1.0) -> list[Step]:
    """In the sequence in which they are packed, with each delay as a wait."""
    steps = []
    for step in scenario.route_steps(route, size):
        if days := scenario.delay_of(step):
            steps.append(Step(wait=step.at, days=days, cv=scenario.centre(step.at).delay_cv))
        steps.append(step)
    return steps


def most_steps(scenario: Scenario) -> int:
    return max(len(played_steps(scenario, route)) for route in scenario.routes)


def with_delays_like(scenario: Scenario, other: Scenario | None) -> Scenario:
    """With one of next to no time where only the other has a delay, so their steps match."""
    if other is None or not other.has_delays:
        return scenario
    delayed = {fold(each.name) for each in other.work_centres if each.delay_days}
    centres = (
        replace(each, delay_days=each.delay_days or _NO_TIME * (fold(each.name) in delayed))
        for each in scenario.work_centres
    )
    return replace(scenario, work_centres=tuple(centres))


def answering_at_once(
    arrivals: Floats, streams: Ints, reluctance: Floats, durations: Floats
) -> Customers:
    quoted = np.empty(len(arrivals), QUOTED)
    return Customers(arrivals, streams, reluctance, durations, np.arange(len(arrivals)), quoted)


def batches(scenario: Scenario, seed: int, purpose: int, run: int) -> Iterator[Customers]:
    """Without end. Each purpose of each seed has customers of its own."""
    # A change in job times or in answers must leave the inquiries alone.
    people, jobs, delays = (np.random.default_rng([part, purpose, run, seed]) for part in range(3))
    inquiries = _inquiries(scenario, people, jobs)
    days = np.array([scenario.classes[s.class_index].answer_days for s in streams_of(scenario)])
    return _answering_later(inquiries, days, delays) if days.any() else inquiries


def _answering_later(
    inquiries: Iterator[Customers], mean_days: Floats, rng: np.random.Generator
) -> Iterator[Customers]:
    """Each batch gets the answers that fall within it, those to earlier batches too."""
    pending: list[Any] = []
    for batch in inquiries:
        days = rng.geometric(1 / (1 + mean_days[batch.streams])) - 1
        late = np.flatnonzero((days > 0) & (batch.reluctance < 1))
        count, asked = len(days), [*batch[:4], batch.quoted]
        answered = [batch.arrivals[late] + days[late], *(column[late] for column in asked[1:])]
        answered[-1]["lead_time"] = np.nan
        parts = zip(asked, answered, pending or [column[:0] for column in asked], strict=True)
        columns = list(map(np.concatenate, parts))
        by_time = np.argsort(columns[0], kind="stable")
        rows = np.argsort(by_time)
        answers = np.full(len(rows), ANSWER)
        answers[rows[:count]] = rows[:count]
        answers[rows[late]] = rows[count : count + len(late)]
        columns, end = [column[by_time] for column in columns], rows[count - 1] + 1
        arrivals, streams, reluctance, durations = (column[:end] for column in columns[:4])
        yield Customers(arrivals, streams, reluctance, durations, answers[:end], columns[4])
        # By now the loop has noted its quotes in them.
        pending = [column[end:] for column in columns]


def _inquiries(
    scenario: Scenario, people: np.random.Generator, jobs: np.random.Generator
) -> Iterator[Customers]:
    rates = np.array([each.rate for each in streams_of(scenario)], float)
    # With no demand at all, the first customer comes after every run has ended.
    total = max(rates.sum(), 1e-100)
    edges = (rates.cumsum() / total)[:-1]
    win_rates = np.array([scenario.classes[s.class_index].win_rate for s in streams_of(scenario)])
    clock = 0.0
    while True:
        gaps = people.exponential(1 / total, _BATCH)
        gaps[0] += clock
        arrivals = gaps.cumsum()
        clock = arrivals[-1]
        picks, reluctance = people.random((2, _BATCH))
        # The same either way, but among a few streams comparing is faster than searching.
        if len(edges) < _FEW_STREAMS:
            streams = (picks >= edges[:, None]).sum(axis=0, dtype=np.intp)
        else:
            streams = np.searchsorted(edges, picks, side="right")
        durations = draw_durations(scenario, streams, jobs)
        if win_rates.min() < 1:
            reluctance /= np.maximum(win_rates, 1e-100)[streams]
        yield answering_at_once(arrivals, streams, reluctance, durations)


def draw_durations(scenario: Scenario, streams: Ints, rng: np.random.Generator) -> Floats:
    """For one inquiry of each of these streams: its days, or with routes those of each step."""
    if scenario.work_centres:
        return _step_times(scenario.processing, _steps(scenario)[:, streams], rng)
    sizes = np.array([each.size for each in streams_of(scenario)], float)
    if (sizes == 1).all():
        return scenario.processing.sample(rng, len(streams))
    return _durations(scenario.processing, sizes[streams], rng)


@lru_cache(maxsize=4)
def _steps(scenario: Scenario) -> Floats:
    """By stream and step: the mean days, the standard jobs of work, and the spread of a wait."""
    streams = streams_of(scenario)
    table = np.zeros((3, len(streams), most_steps(scenario)))
    for index, (_, size, _, route) in enumerate(streams):
        steps = played_steps(scenario, route, size) if route else []
        for place, step in enumerate(steps):
            table[:, index, place] = scenario.days_of(step), scenario.jobs_of(step), step.cv
    return table


def _step_times(job: Processing, steps: Floats, rng: np.random.Generator) -> Floats:
    """Each is its mean times a draw, so faster machines or shorter waits meet the same luck."""
    days, jobs, spread = steps
    luck, works, varies = np.ones(days.shape), jobs > 0, spread > 0
    luck[works] = _durations(job, jobs[works], rng) / (jobs[works] * job.mean)
    luck[varies] = rng.gamma(spread[varies] ** -2, spread[varies] ** 2)
    return np.ascontiguousarray(days * luck)


def _durations(job: Processing, sizes: Floats, rng: np.random.Generator) -> Floats:
    """`model.processing.sample_order_time` for many orders at once."""
    if job.cv == 0:
        return sizes * job.mean
    if isinstance(job, ExponentialTime | GammaTime):
        return rng.gamma(sizes / job.cv**2, job.mean * job.cv**2)
    whole, fraction = split(sizes)
    owners = np.repeat(np.arange(len(sizes)), whole.astype(np.intp))
    jobs = np.bincount(owners, job.sample(rng, len(owners)), len(sizes))
    return np.asarray(jobs + rng.gamma(fraction / job.cv**2, job.mean * job.cv**2))
