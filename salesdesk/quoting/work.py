"""The time that a stack of work takes: some whole standard jobs and a gamma-distributed rest.

The rest is the sum of the orders' fractional parts, which is gamma again because the parts share
a scale. In the gamma family, and for fixed times, everything is in closed form. Other
distributions are convolved on a lattice, and long sums follow a gamma with their three moments.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from salesdesk.model.processing import (
    ROUNDING_DAYS,
    EmpiricalTime,
    ExponentialTime,
    GammaTime,
    Processing,
    Tail,
    fixed_tail,
    gamma_tail,
)
from salesdesk.support.arrays import Floats

_LATTICE_POINTS = 2048
_LONGEST_CONVOLUTION = 64
_MOST_EXACT_SUMS = 200
_LEAST_SKEWNESS = 0.02


def split(sizes: Floats) -> tuple[Floats, Floats]:
    """Sizes as whole jobs and fractions."""
    whole = np.floor(sizes + 1e-9)
    fraction = sizes - whole
    return whole, np.where(fraction < 1e-9, 0.0, fraction)


def work_tail(job: Processing, whole: Floats, fraction: Floats, x: Floats) -> Tail:
    """P(T > x) and E[max(T − x, 0)]. Row i of `x` is for the work `whole[i]`, `fraction[i]`."""
    jobs = (whole + fraction)[:, None]
    if job.cv == 0:
        return fixed_tail(jobs * job.mean, x)
    if isinstance(job, ExponentialTime | GammaTime):
        return gamma_tail(np.maximum(jobs, 1e-12) / job.cv**2, job.mean * job.cv**2, x)
    survival, excess = np.empty_like(x), np.empty_like(x)
    long = jobs[:, 0] > _LONGEST_CONVOLUTION
    if long.any():
        survival[long], excess[long] = _long_tail(job, whole[long], fraction[long], x[long])
    stacks = whole + 1j * fraction.round(9)
    for stack in np.unique(stacks[~long]):
        rows = stacks == stack
        survival[rows], excess[rows] = _short_tail(job, int(stack.real), stack.imag, x[rows])
    return survival, excess


def one_tail(job: Processing, size: float, x: Floats) -> Tail:
    """`work_tail` for a single order."""
    survival, excess = work_tail(job, *split(np.array([size])), x[None, :])
    return survival[0], excess[0]


def masses(points: Floats, excess: Floats) -> Floats:
    """Probabilities on `points` with the given E[max(X − x, 0)] at each, along the last axis.

    They keep the mean, provided that X is never below the first point or above the last.
    """
    beyond = -np.diff(excess) / np.diff(points)
    return np.maximum(-np.diff(beyond, prepend=1.0, append=0.0), 0.0)


@lru_cache(maxsize=256)
def exact_sums(job: Processing, whole: int) -> tuple[Floats, Floats] | None:
    """The times and chances of whole empirical jobs, if they are so few that each one shows."""
    if not isinstance(job, EmpiricalTime) or whole > _LONGEST_CONVOLUTION:
        return None
    if whole <= 1:
        times, counts = np.unique(job.samples, return_counts=True)
        chances = counts / counts.sum()
    else:
        one, rest = exact_sums(job, 1), exact_sums(job, whole - 1)
        if one is None or rest is None:
            return None
        times, which = np.unique(
            np.add.outer(one[0], rest[0]).ravel().round(10), return_inverse=True
        )
        chances = np.bincount(which, np.outer(one[1], rest[1]).ravel())
    return (times, chances) if len(times) <= _MOST_EXACT_SUMS else None


def _long_tail(job: Processing, whole: Floats, fraction: Floats, x: Floats) -> Tail:
    jobs = (whole + fraction)[:, None]
    third_moment = (whole * job.skewness + fraction * 2 * job.cv)[:, None]
    shape = 4 / np.maximum(third_moment / jobs**1.5, _LEAST_SKEWNESS) ** 2
    scale = job.mean * job.cv * np.sqrt(jobs / shape)
    return gamma_tail(shape, scale, x - jobs * job.mean + shape * scale)


def _short_tail(job: Processing, whole: int, fraction: float, x: Floats) -> Tail:
    if whole == 0:
        return gamma_tail(max(fraction, 1e-12) / job.cv**2, job.mean * job.cv**2, x)
    if whole == 1 and fraction == 0:
        return job.tail(x)
    if fraction == 0 and (sums := exact_sums(job, whole)):
        times, chances = sums
        above = np.searchsorted(times, x + ROUNDING_DAYS, side="right")
        beyond, mean_beyond = (
            np.append(np.cumsum(v[::-1])[::-1], 0.0)[above] for v in (chances, times * chances)
        )
        return np.minimum(beyond, 1.0), np.maximum(mean_beyond - x * beyond, 0.0)
    points, survival, excess = _convolve(job, whole, fraction)
    # What little lies past the lattice falls off exponentially, at the rate that keeps its mean.
    fading = np.exp(-np.maximum(x - points[-1], 0.0) * survival[-1] / max(excess[-1], 1e-300))
    return (
        np.interp(x, points, survival, left=1.0) * fading,
        np.interp(x, points, excess) * fading + np.maximum(-x, 0.0),
    )


@lru_cache(maxsize=512)
def _convolve(job: Processing, whole: int, fraction: float) -> tuple[Floats, Floats, Floats]:
    """Points, and the survival and excess at each. Mass past the lattice counts as late."""
    mean = (whole + fraction) * job.mean
    deviation = math.sqrt(whole + fraction) * job.cv * job.mean
    reach = mean + deviation * (8 + min(max(job.skewness, 2 * job.cv), 12))
    # Few distinct steps, so that the job's own transform is found in the cache.
    step = 2.0 ** (math.ceil(4 * math.log2(reach / _LATTICE_POINTS)) / 4)
    spectrum = _job_spectrum(job, step) ** whole
    if fraction:
        spectrum = spectrum * _fraction_spectrum(job, fraction, step)
    chances = np.fft.irfft(spectrum)[:_LATTICE_POINTS] / _damping()
    below = np.minimum(np.cumsum(np.maximum(chances, 0.0)), 1.0)
    points = _lattice(step)[:-1]
    early = step * np.concatenate([[0.0], np.cumsum(below[:-1])])
    survival = 1.0 - (below + np.concatenate([[0.0], below[:-1]])) / 2
    return points, survival, np.maximum(mean - points + early, 0.0)


@lru_cache(maxsize=64)
def _job_spectrum(job: Processing, step: float) -> NDArray[np.complex128]:
    return _spectrum(job.tail(_lattice(step))[1], step)


@lru_cache(maxsize=256)
def _fraction_spectrum(job: Processing, fraction: float, step: float) -> NDArray[np.complex128]:
    return _spectrum(
        gamma_tail(fraction / job.cv**2, job.mean * job.cv**2, _lattice(step))[1], step
    )


def _spectrum(excess: Floats, step: float) -> NDArray[np.complex128]:
    return np.fft.rfft(masses(_lattice(step), excess)[:-1] * _damping(), 2 * _LATTICE_POINTS)


def _lattice(step: float) -> Floats:
    return step * np.arange(_LATTICE_POINTS + 1.0)


@lru_cache(maxsize=1)
def _damping() -> Floats:
    """Shrinks a heavy tail before the circular transform can wrap it round to the start."""
    return np.exp(-6.0 * np.arange(_LATTICE_POINTS) / _LATTICE_POINTS)
