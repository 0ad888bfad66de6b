"""Acceptance curves by maximum likelihood.

A customer has a patience, the longest lead time that they would take, and p(a) is the chance that
it is at least a. A share w, the win rate, are customers whom a date can win at all:

    won at a                         w·p(a)
    lost at a, on the date           w·(1 − p(a))
    lost on price, or called off     1 − w
    lost at a, nobody knows why      1 − w·p(a)
    a deadline d                     w·(p(d − h) − p(d + h))        for a small h

The curves with corners make the likelihood rough, so the search is by differential evolution,
many candidates at a time. Every candidate within 1.92 of the best log-likelihood, of any shape,
lies in the 95% likelihood-ratio band.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from salesdesk.model.acceptance import (
    Curve,
    ExponentialCurve,
    LinearCurve,
    LogisticCurve,
    QuadraticCurve,
    lead_time_grid,
)
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.customer_class import CustomerClass
from salesdesk.support.arrays import Floats

_BAND = 1.92
# One mistyped row must not rule out a curve that fits all the others.
_SLIP = 0.001
_BINS = 80
_POPULATION, _ROUNDS = 100, 40
# Where no quote reaches, the present curve counts for this many quotes.
_PRESENT_WEIGHT = 2.0


@dataclass(frozen=True, eq=False)
class CustomerAnswers:
    """Lead times that were taken, lead times that were refused, and deadlines that were named."""

    won: Floats
    lost: Floats
    deadlines: Floats
    too_late: Floats
    """Refused for the date. Of those in `lost` the reason is not known."""
    otherwise: int
    """Losses that had nothing to do with the date."""

    @property
    def lead_times(self) -> Floats:
        return np.concatenate([self.won, self.lost, self.deadlines, self.too_late])


@dataclass(frozen=True, eq=False)
class Band:
    lead_times: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True)
class _Shape:
    """Parameters: where the curve starts to fall, how long that takes, and the win rate."""

    chance: Callable[[Floats], Floats]
    """Of x, the lead time past the start as a share of the length."""
    make: Callable[[float, float], Curve]


_SHAPES = (
    _Shape(lambda x: 1 - np.clip(x, 0, 1), lambda s, n: LinearCurve(s, round(s + n, 4))),
    _Shape(lambda x: 1 - np.clip(x, 0, 1) ** 2, lambda s, n: QuadraticCurve(s, round(s + n, 4))),
    _Shape(lambda x: np.exp(-2 * np.maximum(x, 0)), lambda s, n: ExponentialCurve(s, n / 2)),
    _Shape(lambda x: 0.5 - 0.5 * np.tanh(2.5 * x), lambda s, n: LogisticCurve(s, round(n / 5, 5))),
)


def most_likely_curve(
    answers: CustomerAnswers, present: CustomerClass, reach: float
) -> tuple[Curve, float, Band]:
    """The best curve and win rate by Akaike's criterion, and the band of w·p up to `reach` days."""
    likelihood, rng = _Likelihood(answers, present), np.random.default_rng(0)
    longest = min(max(1.5 * float(answers.lead_times.max()), reach), MOST_DAYS / 4)
    # Win rates above 1 count as 1, so that the search often tries exactly that.
    low = np.array([0.0, max(longest / 500, 0.001), 0.02])
    high = np.array([longest, max(2 * longest, 0.002), 1.2])
    searches = [_search(likelihood, shape, low, high, rng) for shape in _SHAPES]

    def merits(index: int) -> Floats:
        tried, scores = searches[index]
        familiar = type(_SHAPES[index].make(1.0, 1.0)) is type(present.acceptance)
        return np.asarray(scores - (tried[:, 2] < 1) * (present.win_rate == 1) + familiar)

    best = max(range(len(_SHAPES)), key=lambda index: merits(index).max())
    (tried, scores), chosen = searches[best], merits(best).argmax()
    grid = np.linspace(0.0, reach, 121)
    plausible = np.concatenate(
        [
            _chances(shape, each[its_scores >= scores[chosen] - _BAND], grid)
            for shape, (each, its_scores) in zip(_SHAPES, searches, strict=True)
        ]
    )
    start, length, win_rate = (float(f"{value:.3g}") for value in tried[chosen])
    band = Band(grid, plausible.min(axis=0), plausible.max(axis=0))
    return _SHAPES[best].make(start, length), min(win_rate, 1.0), band


class _Likelihood:
    def __init__(self, answers: CustomerAnswers, present: CustomerClass) -> None:
        seen = answers.lead_times
        grid = lead_time_grid(present.acceptance, 24)
        grid = grid[present.acceptance.probability(grid) > 0.02]
        beyond = grid[(grid < seen.min()) | (grid > seen.max())]
        share, weight = present.chance_of_order(beyond), _PRESENT_WEIGHT / max(len(grid), 1)
        self._won = np.hstack([_binned(answers.won), [beyond, weight * share]])
        self._lost = np.hstack([_binned(answers.lost), [beyond, weight * (1 - share)]])
        self._named, self._too_late = _binned(answers.deadlines), _binned(answers.too_late)
        self._step, self._otherwise = max(float(np.median(seen)) / 20, 1e-4), answers.otherwise

    def __call__(self, shape: _Shape, tried: Floats) -> Floats:
        days, step, win_rate = self._named[0], self._step, np.minimum(tried[:, 2:], 1.0)
        before = np.where(days > step, _chances(shape, tried, days - step), win_rate)
        parts = (
            (_chances(shape, tried, self._won[0]), self._won[1]),
            (1 - _chances(shape, tried, self._lost[0]), self._lost[1]),
            (before - _chances(shape, tried, days + step), self._named[1]),
            (win_rate - _chances(shape, tried, self._too_late[0]), self._too_late[1]),
            (1 - win_rate, np.array([self._otherwise])),
        )
        return np.asarray(sum(np.log(_SLIP + chance) @ counts for chance, counts in parts))


def _search(
    likelihood: _Likelihood, shape: _Shape, low: Floats, high: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Every candidate that was tried, with its log-likelihood."""
    tried = [low + (high - low) * rng.random((6 * _POPULATION, 3)) ** [2, 2, 0.5]]
    scores = [likelihood(shape, tried[0])]
    fittest = np.argsort(scores[0])[-_POPULATION:]
    herd, herd_scores = tried[0][fittest], scores[0][fittest]
    for round_number in range(_ROUNDS):
        one, other = herd[rng.integers(_POPULATION, size=(2, _POPULATION))]
        pull = rng.random((_POPULATION, 1)) * (herd[herd_scores.argmax()] - herd)
        exploring = round_number >= _ROUNDS * 0.6
        if round_number == int(_ROUNDS * 0.6):
            # The top is found. From here on, spread out again to find the edges of the band.
            everything, all_scores = np.concatenate(tried), np.concatenate(scores)
            near = np.flatnonzero(all_scores >= all_scores.max() - _BAND)
            picked = np.append(rng.choice(near, _POPULATION - 1), all_scores.argmax())
            herd, herd_scores = everything[picked], all_scores[picked]
        young = np.clip(herd + 0.7 * (one - other) + (0 if exploring else pull), low, high)
        young_scores = likelihood(shape, young)
        tried.append(young)
        scores.append(young_scores)
        bar = max(each.max() for each in scores) - _BAND if exploring else herd_scores
        kept = young_scores >= bar
        herd = np.where(kept[:, None], young, herd)
        herd_scores = np.where(kept, young_scores, herd_scores)
    return np.concatenate(tried), np.concatenate(scores)


def _chances(shape: _Shape, tried: Floats, lead_times: Floats) -> Floats:
    start, length, win_rate = tried.T[:, :, None]
    return np.asarray(np.minimum(win_rate, 1.0) * shape.chance((lead_times - start) / length))


def _binned(lead_times: Floats) -> Floats:
    """Lead times in the first row and their counts in the second, merged if there are many."""
    distinct, counts = np.unique(lead_times, return_counts=True)
    if len(distinct) <= 2 * _BINS:
        return np.array([distinct, counts], dtype=float)
    # Even steps keep the tails apart, and quantiles keep an outlier from coarsening the rest.
    even = np.linspace(distinct[0], distinct[-1], _BINS)
    edges = np.union1d(even, np.quantile(lead_times, np.linspace(0, 1, _BINS)))
    bins = np.searchsorted(edges, lead_times)
    sizes, sums = np.bincount(bins), np.bincount(bins, lead_times)
    return np.array([sums[sizes > 0] / sizes[sizes > 0], sizes[sizes > 0]])
