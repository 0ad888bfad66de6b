"""The time X of one standard job, in working days.

Every distribution has `mean`, `cv`, `skewness`, `sample`, and `tail(x)`, which gives P(X > x)
and E[max(X − x, 0)] for any real x.
"""

import math
from functools import cached_property

import numpy as np
import scipy  # It loads `special` on first use, which spares an import half a second.

from salesdesk.model.checks import MOST_DAYS, Frozen, check_count, check_range, refuse
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

SHORTEST_MEAN = 1e-4
LOWEST_CV = 0.01
HIGHEST_CV = 5.0
# A job that ends on its due date is on time, whatever rounding did to either.
ROUNDING_DAYS = 1e-9

Tail = tuple[Floats, Floats]


def gamma_tail(shape: Floats | float, scale: Floats | float, x: Floats) -> Tail:
    scaled = np.maximum(x / scale, 1e-300)
    survival = np.where(x > 0, scipy.special.gammaincc(shape, scaled), 1.0)
    # Q(n + 1, y) − Q(n, y) in closed form saves a second incomplete gamma function.
    step = np.where(
        x > 0, np.exp(shape * np.log(scaled) - scaled - scipy.special.gammaln(shape)), 0.0
    )
    return survival, np.maximum((shape * scale - x) * survival + scale * step, 0.0)


def fixed_tail(time: Floats | float, x: Floats) -> Tail:
    excess = time - x
    return (excess > ROUNDING_DAYS).astype(float), np.maximum(excess, 0.0)


class _Time(Frozen, frozen=True, tag_field="distribution"):
    pass


class _WithMean(_Time, frozen=True):
    mean: float

    def __post_init__(self) -> None:
        check_range("mean", self.mean, SHORTEST_MEAN, MOST_DAYS)


class _WithSpread(_WithMean, frozen=True):
    cv: float

    def __post_init__(self) -> None:
        _WithMean.__post_init__(self)
        check_range("cv", self.cv, LOWEST_CV, HIGHEST_CV)


class ExponentialTime(_WithMean, frozen=True, tag="exponential"):
    @property
    def cv(self) -> float:
        return 1.0

    @property
    def skewness(self) -> float:
        return 2.0

    def tail(self, x: Floats) -> Tail:
        survival = np.exp(-np.maximum(x, 0.0) / self.mean)
        return survival, self.mean * survival + np.maximum(-x, 0.0)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.exponential(self.mean, count)


class FixedTime(_WithMean, frozen=True, tag="fixed"):
    @property
    def cv(self) -> float:
        return 0.0

    @property
    def skewness(self) -> float:
        return 0.0

    def tail(self, x: Floats) -> Tail:
        return fixed_tail(self.mean, x)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return np.full(count, self.mean, dtype=float)


class GammaTime(_WithSpread, frozen=True, tag="gamma"):
    @property
    def skewness(self) -> float:
        return 2.0 * self.cv

    def tail(self, x: Floats) -> Tail:
        return gamma_tail(self.cv**-2, self.mean * self.cv**2, x)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.gamma(self.cv**-2, self.mean * self.cv**2, count)


class LognormalTime(_WithSpread, frozen=True, tag="lognormal"):
    @property
    def skewness(self) -> float:
        return (3.0 + self.cv**2) * self.cv

    def _log_moments(self) -> tuple[float, float]:
        variance = math.log1p(self.cv**2)
        return math.log(self.mean) - variance / 2, math.sqrt(variance)

    def tail(self, x: Floats) -> Tail:
        mu, sigma = self._log_moments()
        z = (mu - np.log(np.maximum(x, 1e-300))) / sigma
        survival = scipy.special.ndtr(z)
        return survival, np.maximum(self.mean * scipy.special.ndtr(z + sigma) - x * survival, 0.0)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.lognormal(*self._log_moments(), count)


class UniformTime(_Time, frozen=True, tag="uniform"):
    low: float
    high: float

    def __post_init__(self) -> None:
        check_range("low", self.low, 0, MOST_DAYS)
        check_range("high", self.high, 2 * SHORTEST_MEAN, MOST_DAYS)
        if self.high <= self.low:
            raise refuse("high", tr("must be above low; for equal times choose “fixed”"))

    @property
    def mean(self) -> float:
        return (self.low + self.high) / 2

    @property
    def cv(self) -> float:
        return (self.high - self.low) / math.sqrt(12) / self.mean

    @property
    def skewness(self) -> float:
        return 0.0

    def tail(self, x: Floats) -> Tail:
        width = self.high - self.low
        survival = np.clip((self.high - x) / width, 0.0, 1.0)
        return survival, width * survival**2 / 2 + np.maximum(self.low - x, 0.0)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.uniform(self.low, self.high, count)


class EmpiricalTime(_Time, frozen=True, tag="empirical", dict=True, cache_hash=True):
    samples: tuple[float, ...]

    def __post_init__(self) -> None:
        if not self.samples:
            raise refuse("samples", tr("needs at least one time"))
        check_count("samples", len(self.samples), 100_000)
        for time in self.samples:
            check_range("samples", time, SHORTEST_MEAN / 100, MOST_DAYS)
        check_range(tr("samples (their mean)"), self.mean, SHORTEST_MEAN, MOST_DAYS)

    @cached_property
    def _sorted(self) -> Floats:
        return np.sort(np.array(self.samples, dtype=float))

    @cached_property
    def _sums_from(self) -> Floats:
        return np.append(np.cumsum(self._sorted[::-1])[::-1], 0.0)

    @cached_property
    def mean(self) -> float:
        return float(self._sorted.mean())

    @cached_property
    def cv(self) -> float:
        return float(self._sorted.std()) / self.mean if np.ptp(self._sorted) else 0.0

    @cached_property
    def skewness(self) -> float:
        return float(np.mean((self._sorted / self.mean - 1) ** 3)) / self.cv**3 if self.cv else 0.0

    def tail(self, x: Floats) -> Tail:
        first_above = np.searchsorted(self._sorted, x + ROUNDING_DAYS, side="right")
        survival = 1.0 - first_above / len(self.samples)
        excess = self._sums_from[first_above] / len(self.samples) - x * survival
        return survival, np.maximum(excess, 0.0)

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.choice(self._sorted, count)


Processing = ExponentialTime | FixedTime | GammaTime | LognormalTime | UniformTime | EmpiricalTime


def sample_order_time(processing: Processing, size: float, rng: np.random.Generator) -> float:
    """One order's time: whole jobs drawn one by one, and a gamma for the fraction."""
    whole, fraction = divmod(size, 1.0)
    time = float(processing.sample(rng, int(whole)).sum())
    if processing.cv == 0:
        return time + fraction * processing.mean
    return time + rng.gamma(fraction / processing.cv**2, processing.mean * processing.cv**2)


def refitted(job: Processing, family: type[Processing]) -> Processing:
    """A distribution of another shape with the same mean and, if it can, the same spread."""
    if type(job) is family:
        return job
    mean, cv = job.mean, min(max(round(job.cv, 3), 0.1), HIGHEST_CV)
    half_width = mean * min(cv * math.sqrt(3), 0.9)
    alike: list[Processing] = [
        ExponentialTime(mean),
        FixedTime(mean),
        GammaTime(mean, cv),
        LognormalTime(mean, cv),
        UniformTime(mean - half_width, min(mean + half_width, MOST_DAYS)),
        EmpiricalTime((mean - half_width / 2, mean, min(mean + half_width / 2, MOST_DAYS))),
    ]
    return next(each for each in alike if type(each) is family)
