"""Acceptance curves: the chance p(a) that a customer orders when quoted lead time a.

Every curve has `probability`, a `horizon` past which nobody orders, and the `knots` where it
bends, which a search must try exactly.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from salesdesk.model.checks import MOST_DAYS, Frozen, check_count, check_range, refuse
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

# Curves that never reach zero end where one customer in 100,000 is left.
_SCALES_TO_HORIZON = math.log(1e5)
_SMALLEST_SCALE = 1e-6


class _Curve(Frozen, frozen=True, tag_field="shape"):
    pass


class _Ramp(_Curve, frozen=True):
    sure_until: float
    gone_at: float

    def __post_init__(self) -> None:
        check_range("sure_until", self.sure_until, 0, MOST_DAYS)
        check_range("gone_at", self.gone_at, 0, MOST_DAYS)
        if self.gone_at <= self.sure_until:
            raise refuse("gone_at", tr("must be later than sure_until"))

    def _share_of_ramp(self, lead_time: ArrayLike) -> Floats:
        past_sure = np.asarray(lead_time, dtype=float) - self.sure_until
        return np.asarray(np.clip(past_sure / (self.gone_at - self.sure_until), 0.0, 1.0))

    @property
    def horizon(self) -> float:
        return self.gone_at

    @property
    def knots(self) -> tuple[float, ...]:
        return (self.sure_until,)


class LinearCurve(_Ramp, frozen=True, tag="linear"):
    def probability(self, lead_time: ArrayLike) -> Floats:
        return 1.0 - self._share_of_ramp(lead_time)


class QuadraticCurve(_Ramp, frozen=True, tag="quadratic"):
    def probability(self, lead_time: ArrayLike) -> Floats:
        return 1.0 - self._share_of_ramp(lead_time) ** 2


class ExponentialCurve(_Curve, frozen=True, tag="exponential"):
    sure_until: float
    scale: float

    def __post_init__(self) -> None:
        check_range("sure_until", self.sure_until, 0, MOST_DAYS)
        check_range("scale", self.scale, _SMALLEST_SCALE, MOST_DAYS)

    def probability(self, lead_time: ArrayLike) -> Floats:
        past_sure = np.maximum(np.asarray(lead_time, dtype=float) - self.sure_until, 0.0)
        return np.asarray(np.exp(-past_sure / self.scale))

    @property
    def horizon(self) -> float:
        return self.sure_until + _SCALES_TO_HORIZON * self.scale

    @property
    def knots(self) -> tuple[float, ...]:
        return (self.sure_until,)


class LogisticCurve(_Curve, frozen=True, tag="logistic"):
    midpoint: float
    scale: float
    ceiling: float = 1.0

    def __post_init__(self) -> None:
        check_range("midpoint", self.midpoint, -MOST_DAYS, MOST_DAYS)
        check_range("scale", self.scale, _SMALLEST_SCALE, MOST_DAYS)
        check_range("ceiling", self.ceiling, 0, 1)

    def probability(self, lead_time: ArrayLike) -> Floats:
        scales = (np.asarray(lead_time, dtype=float) - self.midpoint) / self.scale
        return np.asarray(self.ceiling * np.exp(-np.logaddexp(0.0, scales)))

    @property
    def horizon(self) -> float:
        return max(self.midpoint, 0.0) + _SCALES_TO_HORIZON * self.scale

    @property
    def knots(self) -> tuple[float, ...]:
        return tuple(max(self.midpoint + steps * self.scale, 0.0) for steps in (-6, -4, -2, 0))


class PointsCurve(_Curve, frozen=True, tag="points"):
    points: tuple[tuple[float, float], ...]

    def __post_init__(self) -> None:
        if not self.points:
            raise refuse("points", tr("needs at least one [lead time, probability] pair"))
        check_count("points", len(self.points), 100)
        for lead_time, chance in self.points:
            check_range(tr("points (lead time)"), lead_time, 0, MOST_DAYS)
            check_range(tr("points (probability)"), chance, 0, 1)
        for (before, chance_before), (after, chance_after) in pairwise(self.points):
            if after <= before:
                raise refuse("points", tr("lead times must increase, at {at:g}", at=after))
            if chance_after > chance_before:
                raise refuse("points", tr("the curve must not rise, but does at {at:g}", at=after))

    def probability(self, lead_time: ArrayLike) -> Floats:
        lead_times, chances = zip(*self.points, strict=True)
        asked = np.asarray(lead_time, dtype=float)
        return np.asarray(np.interp(asked, lead_times, chances, right=0.0))

    @property
    def horizon(self) -> float:
        return self.points[-1][0]

    @property
    def knots(self) -> tuple[float, ...]:
        return tuple(lead_time for lead_time, _ in self.points)


Curve = LinearCurve | QuadraticCurve | ExponentialCurve | LogisticCurve | PointsCurve


@dataclass(frozen=True)
class ShiftedCurve:
    """The curve over what is left of the lead time once `days` are spent elsewhere."""

    curve: Curve
    days: float

    def probability(self, lead_time: ArrayLike) -> Floats:
        return self.curve.probability(np.asarray(lead_time, dtype=float) + self.days)

    @property
    def horizon(self) -> float:
        return self.curve.horizon - self.days

    @property
    def knots(self) -> tuple[float, ...]:
        return tuple(max(knot - self.days, 0.0) for knot in self.curve.knots)


def lead_time_grid(curve: Curve | ShiftedCurve, count: int) -> Floats:
    """Lead times that resolve the curve: `count` where it falls, a few before, and its knots."""
    falls_from = min(curve.knots)
    steps = np.linspace(0.0, 1.0, count)
    if isinstance(curve, ExponentialCurve):
        steps = steps**2
    falling = falls_from + steps * (curve.horizon - falls_from)
    flat = np.linspace(0.0, falls_from, count // 8 + 1)
    return np.unique(np.concatenate([flat, falling[:-1], curve.knots, [curve.horizon]]))


def lead_time_at(curve: Curve, chance: float) -> float:
    """About the longest lead time that still wins `chance` of the customers."""
    grid = lead_time_grid(curve, 400)
    return float(grid[curve.probability(grid) >= chance].max(initial=0.0))


def reshaped(curve: Curve, shape: type[Curve]) -> Curve:
    """A curve of another shape, for customers about as patient."""
    if type(curve) is shape:
        return curve
    top = float(curve.probability(0.0))
    sure = round(lead_time_at(curve, 0.99 * top), 1)
    to_half = max(round(lead_time_at(curve, 0.5 * top) - sure, 1), 0.1)
    half, gone = round(sure + to_half, 1), min(round(sure + 2 * to_half, 1), MOST_DAYS)
    alike: list[Curve] = [
        LinearCurve(sure, gone),
        QuadraticCurve(sure, min(round(sure + math.sqrt(2) * to_half + 0.05, 1), MOST_DAYS)),
        ExponentialCurve(sure, round(to_half / math.log(2), 1)),
        LogisticCurve(half, round(to_half / 3, 2)),
        PointsCurve(((sure, 1.0), (half, 0.5), (gone, 0.0))),
    ]
    return next(each for each in alike if type(each) is shape)
