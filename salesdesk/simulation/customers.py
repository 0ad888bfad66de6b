"""The customers of a run. They depend on the scenario and the seed, never on the rule."""

from collections.abc import Iterator

import numpy as np

from salesdesk.model.processing import ExponentialTime, GammaTime, Processing
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.work import split
from salesdesk.simulation.kernel.layout import Customers
from salesdesk.support.arrays import Floats

# Drawn in batches, so that memory does not grow with the days. Changing this changes every result.
_BATCH = 3072


def streams_of(scenario: Scenario) -> list[tuple[int, float, float]]:
    """Each class and size that can inquire: the class's index, the size, and the rate."""
    return [
        (index, size, customer_class.arrival_rate * share)
        for index, customer_class in enumerate(scenario.classes)
        for size, share in customer_class.size_mix
    ]


def batches(scenario: Scenario, seed: int, purpose: int, run: int) -> Iterator[Customers]:
    """Without end. Each purpose of each seed has customers of its own."""
    _, sizes, rates = (np.array(part, float) for part in zip(*streams_of(scenario), strict=True))
    # With no demand at all, the first customer comes after every run has ended.
    total = max(rates.sum(), 1e-100)
    edges = (rates.cumsum() / total)[:-1, None]
    # Job times have their own generator, so that a change in them leaves the inquiries alone.
    people, jobs = (np.random.default_rng([part, purpose, run, seed]) for part in range(2))
    all_standard = bool((sizes == 1).all())
    clock = 0.0
    while True:
        gaps = people.exponential(1 / total, _BATCH)
        gaps[0] += clock
        arrivals = gaps.cumsum()
        clock = arrivals[-1]
        picks, reluctance = people.random((2, _BATCH))
        streams = (picks >= edges).sum(axis=0, dtype=np.intp)
        if all_standard:
            durations = scenario.processing.sample(jobs, _BATCH)
        else:
            durations = _durations(scenario.processing, sizes[streams], jobs)
        yield Customers(arrivals, streams, reluctance, durations)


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
