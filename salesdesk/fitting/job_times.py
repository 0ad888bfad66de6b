"""The time of a standard job, from the times that jobs of all sizes took.

A job of size s has mean s·m and variance s·σ². So m is the total time over the total size, and σ²
the mean of (t − s·m)² / s. The shape, gamma or lognormal, is the one with the higher likelihood.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from salesdesk.fitting.demand import Range
from salesdesk.fitting.shares import Z95
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.history import LoggedWork
from salesdesk.model.processing import (
    HIGHEST_CV,
    LOWEST_CV,
    SHORTEST_MEAN,
    ExponentialTime,
    FixedTime,
    GammaTime,
    LognormalTime,
    Processing,
)
from salesdesk.support.arrays import Floats
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

FEWEST_JOBS = 20


@dataclass(frozen=True, eq=False)
class TimeFit:
    processing: Processing
    """The present one, if there is a `caution`."""
    activity: str
    jobs: int
    caution: str
    mean_hours: Range | None = None
    cv: Range | None = None


def activities_in(log: Sequence[LoggedWork]) -> list[str]:
    """The one with the most hours, and so the likeliest bottleneck, first."""
    hours: dict[str, float] = defaultdict(float)
    for work in log:
        if work.activity:
            hours[work.activity] += work.hours
    return sorted(hours, key=lambda name: -hours[name])


def fit_job_time(
    log: Sequence[LoggedWork], activity: str | None, present: Processing, hours_a_day: float
) -> TimeFit:
    activity = _chosen(activities_in(log), activity)
    hours, sizes = _jobs(log, activity)
    caution = too_few_jobs(count := len(hours))
    if count < 2:
        return TimeFit(present, activity, count, caution)
    mean = float(hours.sum() / sizes.sum())
    squares = (hours / mean - sizes) ** 2 / sizes
    cv = math.sqrt(squares.sum() / (count - 1))
    mean_half_width = Z95 * cv / math.sqrt(sizes.sum())
    # How far each job sways the logarithm of the cv, through the variance and through the mean.
    sway = squares / (2 * max(cv, LOWEST_CV) ** 2) - (hours / mean - sizes) / sizes.mean()
    cv_half_width = Z95 * float(sway.std()) / math.sqrt(count)
    days = mean / hours_a_day
    if not caution and not SHORTEST_MEAN <= days <= MOST_DAYS:
        caution = tr("A job would take {days:.3g} days. Check the log's units.", days=days)
    fitted = present if caution else _distribution(days, cv, cv_half_width, hours / mean, sizes)
    return TimeFit(
        fitted, activity, count, caution, _range(mean, mean_half_width), _range(cv, cv_half_width)
    )


def too_few_jobs(count: int) -> str:
    message = tr("Too little data: {count} of the {fewest} finished jobs that it takes.")
    return message.format(count=count, fewest=FEWEST_JOBS) if count < FEWEST_JOBS else ""


def _chosen(activities: list[str], wanted: str | None) -> str:
    if not wanted:
        return activities[0] if activities else ""
    for name in sorted(activities, key=lambda name: name != wanted):
        if name.casefold() == wanted.casefold():
            return name
    message = tr("The production log has no activity “{wanted}”. It has: {names}.")
    raise InputError(message.format(wanted=wanted, names=", ".join(activities[:30]) or tr("none")))


def _jobs(log: Sequence[LoggedWork], activity: str) -> tuple[Floats, Floats]:
    """Each job's hours and size. Rows that name no activity are the bottleneck's too."""
    named: dict[str, float] = defaultdict(float)
    unnamed: dict[str, float] = defaultdict(float)
    sizes: dict[str, float] = {}
    for work in log:
        if work.size:
            sizes[work.job] = work.size
        if work.activity in ("", activity):
            (named if work.activity else unnamed)[work.job] += work.hours
    hours = {**unnamed, **named}
    return np.array(list(hours.values()), float), np.array([sizes.get(job, 1.0) for job in hours])


def _range(value: float, log_half_width: float) -> Range:
    return Range(value, value * math.exp(-log_half_width), value * math.exp(log_half_width))


def _distribution(
    days: float, cv: float, cv_half_width: float, times: Floats, sizes: Floats
) -> Processing:
    """`times` are in units of the mean."""
    mean = float(f"{days:.4g}")
    if cv < LOWEST_CV:
        return FixedTime(mean)
    shape, logs = sizes / cv**2, np.log(np.maximum(times, 1e-12))
    gamma = (
        (shape - 1) * logs - times / cv**2 - shape * math.log(cv**2) - scipy.special.gammaln(shape)
    )
    variance = np.log1p(cv**2 / sizes)
    off_centre = logs - np.log(sizes) + variance / 2
    lognormal = -logs - off_centre**2 / (2 * variance) - np.log(2 * np.pi * variance) / 2
    rounded = min(round(cv, 3), HIGHEST_CV)
    if lognormal.sum() > gamma.sum():
        return LognormalTime(mean, rounded)
    # Exponential times are solved exactly and fastest, so keep them unless the data object.
    return (
        ExponentialTime(mean)
        if abs(math.log(cv)) < min(cv_half_width, 0.1)
        else GammaTime(mean, rounded)
    )
