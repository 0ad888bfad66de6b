"""Each centre's hours factor and delay, from the shop's record.

One regression takes all the evidence. A step that was timed says: hours taken = factor × hours
stated. A stretch says: its days = its waits, work and delays + the queues that they cause. One
that is still open is censored, and counts with its expected length. The prior is the present
figures, and moves all centres together more readily than one alone.
"""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy
from msgspec.structs import replace

from salesdesk.fitting.demand import Range
from salesdesk.fitting.history import History
from salesdesk.fitting.job_times import FEWEST_JOBS
from salesdesk.fitting.past_orders import ShopRecord
from salesdesk.fitting.shares import Z95
from salesdesk.fitting.slack_delays import days_by_choice
from salesdesk.fitting.stretches import Stretches
from salesdesk.fitting.timed_steps import TIMED, timed_steps
from salesdesk.model.centres import HOURS_FACTORS, LONGEST_DELAY, WorkCentre
from salesdesk.model.history import LoggedWork
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.sampled.kernel.layout import NONE, WAIT
from salesdesk.support.arrays import Floats, Records
from salesdesk.support.progress import Progress, unwatched

# So that it follows a shop that changes.
LATEST_ORDERS = 400

_REPLAYS, _ROUNDS = 5, 8
# The prior's standard deviations: for the whole shop, and for one centre against it.
_FACTOR_PRIOR, _DELAY_PRIOR = (0.25, 0.12), (4.0, 0.25)
# A centre's delay may also differ from the others by this share of theirs.
_DELAY_SHARE = 0.35
# The prior keeps only this much of how the centres differ now. Otherwise each correction would
# build on the noise in the last.
_KEPT_APART = 0.7
# The present spread counts as so many stretches.
_CV_PRIOR = 20
# A replayed queue is wrong by about so many times its length. Neighbours share their error, which
# makes that count for more in a sum.
_QUEUE_ERROR, _SHARED_QUEUE_ERROR = 0.5, 1.5
# Ends are recorded to within about so many days.
_RECORDING_ERROR = 0.25
# The chance that an order which looks open has in fact been forgotten.
_FORGOTTEN = 0.02
_OUTLIER = 6.0
_NUDGE = 1.05
# The record is looked at day after day, so a difference must pass this many standard errors.
_CLEAR = 3.2
_LEAST_FACTOR_CHANGE, _LEAST_DELAY_CHANGE = 0.08, 0.25
# Once the record has doubled since a correction, this share of all three is enough to renew it.
_TO_RENEW = 0.35


@dataclass(frozen=True)
class CentreLearned:
    present: WorkCentre
    centre: WorkCentre
    jobs: int
    """Those that have passed it."""
    factor_error: float
    delay_error: float
    strictness: float = 1.0

    @property
    def factor(self) -> Range:
        return _range(self.centre.hours_factor, self.factor_error)

    @property
    def delay(self) -> Range:
        return _range(self.centre.delay_days, self.delay_error)

    @property
    def factor_differs(self) -> bool:
        old, new = self.present.hours_factor, self.centre.hours_factor
        least = max(_CLEAR * self.factor_error, _LEAST_FACTOR_CHANGE * old)
        return abs(new - old) > self.strictness * least

    @property
    def delay_differs(self) -> bool:
        old, new = self.present.delay_days, self.centre.delay_days
        least = max(_CLEAR * self.delay_error, _LEAST_DELAY_CHANGE, 0.2 * old)
        return abs(new - old) > self.strictness * least


@dataclass(frozen=True, eq=False)
class FloorCorrection:
    present: Scenario
    centres: Sequence[CentreLearned] = ()
    """Empty where the record is too short."""
    orders: int = 0
    extra_days: float = 0.0
    """What the figures add to an average order's own time, which can be surer than any of them."""
    extra_error: float = 0.0
    steps_an_order: float = 0.0
    timed: Records = field(default_factory=lambda: np.zeros(0, TIMED))
    strictness: float = 1.0

    def after_correction_on(self, orders: int | None) -> "FloorCorrection":
        """The present figures were learned from so many, which may have been few."""
        if orders is None or self.orders < 2 * orders:
            return self
        centres = [dataclasses.replace(each, strictness=_TO_RENEW) for each in self.centres]
        return dataclasses.replace(self, centres=centres, strictness=_TO_RENEW)

    @property
    def scenario(self) -> Scenario:
        centres = tuple(each.centre for each in self.centres)
        return replace(self.present, work_centres=centres) if centres else self.present

    @property
    def proposed(self) -> Scenario:
        return self.scenario if self.calls_for_change else self.present

    @property
    def calls_for_change(self) -> bool:
        least = max(_CLEAR * self.extra_error, _LEAST_DELAY_CHANGE * self.steps_an_order)
        clear = (each.factor_differs or each.delay_differs for each in self.centres)
        return abs(self.extra_days) > self.strictness * least or any(clear)


def learn(shop: Scenario, history: History, progress: Progress = unwatched) -> FloorCorrection:
    if not shop.work_centres:
        return FloorCorrection(shop)
    orders = ShopRecord(shop, history).known_on(history.now, LATEST_ORDERS)
    undated = [work for work in history.work if work.started_at is None]
    return learn_from(shop, Stretches(shop, orders), progress, undated)


def learn_from(
    shop: Scenario,
    stretches: Stretches,
    progress: Progress = unwatched,
    undated: Sequence[LoggedWork] = (),
) -> FloorCorrection:
    every, ended = timed_steps(shop, stretches.orders, undated), stretches.found["is_open"] == 0
    timed = every[every["start_stated"] > 0]
    count = len({*stretches.found["order"][ended].tolist(), *timed["order"].tolist()})
    if count < FEWEST_JOBS:
        return FloorCorrection(shop, orders=count)
    fit = _Regression(shop, stretches, timed)
    for replay in range(_REPLAYS):
        progress(replay / _REPLAYS)
        fit.replay()
        for _ in range(_ROUNDS):
            fit.improve()
    return dataclasses.replace(fit.result(count), timed=every)


def _range(value: float, error: float) -> Range:
    return Range(value, max(value - Z95 * error, 0.0), value + Z95 * error)


class _Regression:
    """`figures` are the centres' factors, and then their delays."""

    def __init__(self, shop: Scenario, stretches: Stretches, timed: Records) -> None:
        self._shop, self._stretches, self._timed = shop, stretches, timed
        centres, self._found = shop.work_centres, stretches.found
        self._count = len(centres)
        self._present = np.array([[c.hours_factor, c.delay_days] for c in centres]).T.ravel()
        self._present_cv = float(np.mean([centre.delay_cv for centre in centres]))
        self.figures, self.cv = self._present.copy(), self._present_cv
        present = self._present.reshape(2, -1)
        shop_wide = present.mean(axis=1, keepdims=True)
        self._prior = (shop_wide + _KEPT_APART * (present - shop_wide)).ravel()
        self._visits = self._by_centre(np.ones(len(stretches.rows)), "delay_at")
        self._work = self._by_centre(stretches.rows["days"], "work_at")
        self._own_variance = stretches.members @ stretches.parts["variance"]
        self._days = self._found["end"] - self._found["start"]
        self._is_open = self._found["is_open"] > 0
        self._goes_on = np.full(self._count + 1, 0.5)
        """By centre, the share of a log's visits that are not their job's last."""

    def replay(self) -> None:
        """Find the queues with the present figures, and how they grow with the factors."""
        stretches, (factors, delays) = self._stretches, self.figures.reshape(2, -1)
        played, slower = (stretches.play(factors * by, delays) for by in (1.0, _NUDGE))
        queues, longer = (
            each.ends[self._found["row"]] - self._found["start"] - stretches.members @ each.days
            for each in (played, slower)
        )
        self._queues, self._played_with = np.maximum(queues, 0.0), self.figures.copy()
        self._expected = queues + stretches.members @ stretches.days(factors, delays)
        # A queue's growth is laid to the stretch's centres by how much later their steps start.
        later = np.diff(slower.starts - played.starts, prepend=0.0) * (
            stretches.rows["centre"] != WAIT
        )
        blame = self._by_centre(np.maximum(later, 0.0), "work_at") + 1e-9 * self._work
        blame /= np.maximum(blame.sum(axis=1, keepdims=True), 1e-30)
        growth = np.maximum(longer - queues, 0.0)[:, None] * blame / ((_NUDGE - 1) * factors)
        self._design = np.hstack([self._work + growth, self._visits])

    def improve(self) -> None:
        factors, delays = self.figures.reshape(2, -1)
        expected = self._expected + self._design @ (self.figures - self._played_with)
        by_delays = self._visits @ delays**2
        by_others = self._own_variance * factors.mean() + _RECORDING_ERROR**2
        scatter = by_others + self.cv**2 * by_delays + (_QUEUE_ERROR * self._queues) ** 2
        ended = ~self._is_open
        chosen = days_by_choice(self._found, self._days - expected, ended / scatter)
        misses, squares, counts = self._misses(expected + chosen, scatter)
        weights = counts / (scatter + (_SHARED_QUEUE_ERROR * self._queues) ** 2)
        # Where the record scatters more than the model says, it proves less.
        weights /= max(float(counts @ (squares / scatter)) / max(counts.sum(), 1.0), 1.0)

        prior = self._prior_precision(float(delays.mean()))
        precision = prior + self._design.T @ (weights[:, None] * self._design)
        pull = prior @ (self._prior - self.figures) + self._design.T @ (weights * misses)
        own = np.arange(self._count)
        timed_precision, timed_pull = self._from_timed_steps(factors)
        precision[own, own] += timed_precision
        pull[own] += timed_pull
        self._covariance = np.linalg.inv(precision)
        self.figures = self._bounded(precision, pull)

        if delays.max() < _LEAST_DELAY_CHANGE:
            # The spread of next to no delay would only soak up other errors.
            self.cv = self._present_cv
            return
        telling = counts * (by_delays / scatter) ** 2
        seen = (squares - scatter) / np.maximum(by_delays, 1e-9) + self.cv**2
        held = _CV_PRIOR / max(self.cv, 0.5) ** 4
        variance = (telling @ seen + held * self._present_cv**2) / (telling.sum() + held)
        self.cv = float(np.clip(variance, 0.0, HIGHEST_CV**2)) ** 0.5

    def result(self, orders: int) -> FloorCorrection:
        ended, covariance = ~self._is_open, self._covariance + np.diag(self._luck())
        errors = np.sqrt(np.diag(covariance)).tolist()
        usual = np.hstack([self._work, self._visits])[ended].sum(axis=0) / orders
        extra, error = usual @ (self.figures - self._present), usual @ covariance @ usual
        steps = float(usual[self._count :].sum())
        # Too short a delay costs far more chance than too long a one gains. So lean to the long
        # side, by the standard error of an order's time.
        has_delays = self.figures[self._count :].max() >= _LEAST_DELAY_CHANGE
        caution = float(error) ** 0.5 / max(steps, 1.0) if has_delays else 0.0
        centres = []
        for index, present in enumerate(self._shop.work_centres):
            factor, delay = self.figures[index :: self._count].tolist()
            delay = min(delay + caution, LONGEST_DELAY)
            passed = self._found["order"][ended & (self._visits[:, index] > 0)].tolist()
            jobs = len({*passed, *self._timed["order"][self._timed["centre"] == index].tolist()})
            centre = replace(present, hours_factor=round(factor, 2), delay_days=round(delay, 1))
            if centre.delay_days:
                centre = replace(centre, delay_cv=round(self.cv, 1))
            centres.append(CentreLearned(present, centre, jobs, *errors[index :: self._count]))
        return FloorCorrection(
            self._shop, centres, orders, float(extra), float(error) ** 0.5, steps
        )

    def _luck(self) -> Floats:
        """A queue shows exactly how long these jobs took, but the next ones will differ."""
        job, untimed = self._shop.processing, self._work.sum(axis=0)
        timed = np.bincount(self._timed["centre"], self._timed["stated"], self._count)
        work = untimed + timed / self._shop.time.hours_a_day
        variance = job.mean * job.cv**2 * untimed / np.maximum(work, job.mean) ** 2
        return np.append(variance, np.zeros(self._count))

    def _misses(self, expected: Floats, scatter: Floats) -> tuple[Floats, Floats, Floats]:
        """By stretch: its days less those expected, the square of that, and how much it counts."""
        mean = np.maximum(expected, 0.05)
        shape, past = mean**2 / scatter, np.maximum(self._days, 0.0) * mean / scatter
        lasting, once, twice = (scipy.special.gammaincc(shape + power, past) for power in range(3))
        first = mean * once / np.maximum(lasting, 1e-200)
        second = (mean**2 + scatter) * twice / np.maximum(lasting, 1e-200)
        reach = _OUTLIER * np.sqrt(scatter)
        misses = np.where(
            self._is_open, first - mean, np.clip(self._days - expected, -reach, reach)
        )
        squares = np.where(self._is_open, second - 2 * first * mean + mean**2, misses**2)

        follows = self._found["follows"]
        goes_on = np.where(follows == NONE, 1 - _FORGOTTEN, self._goes_on[follows])
        counts = np.where(self._is_open, goes_on * lasting / (1 - goes_on + goes_on * lasting), 1.0)
        last, size = follows != NONE, self._count + 1
        over = np.bincount(follows[last], 1 - counts[last], size)
        visits = np.bincount(self._found["centre"][~self._is_open], minlength=size)
        self._goes_on = np.clip(1 - (over + 0.5) / (visits + 1), 0.02, 1 - _FORGOTTEN)
        return misses, np.minimum(squares, reach**2), counts

    def _from_timed_steps(self, factors: Floats) -> tuple[Floats, Floats]:
        """By centre: the precision of hours taken over hours stated, and its pull on the factor."""
        centre, stated, taken = (self._timed[name] for name in ("centre", "stated", "taken"))
        count, stated_sum, taken_sum = (
            np.bincount(centre, each, self._count) for each in (None, stated, taken)
        )
        ratio = taken_sum / np.maximum(stated_sum, 1e-9)
        squares = np.bincount(centre, (taken - ratio[centre] * stated) ** 2, self._count)
        # Two steps of a usual spread are added, so that a few alike do not seem certain.
        usual = 2 * (0.4 * stated_sum / np.maximum(count, 1)) ** 2
        precision = stated_sum**2 / np.maximum(squares + usual, 1e-9)
        return precision, precision * (ratio - factors)

    def _prior_precision(self, delay: float) -> Floats:
        precision, count = np.zeros((2 * self._count,) * 2), self._count
        delay_prior = _DELAY_PRIOR[0], _DELAY_PRIOR[1] + _DELAY_SHARE * delay
        for first, (shop, centre) in ((0, _FACTOR_PRIOR), (count, delay_prior)):
            block = slice(first, first + count)
            precision[block, block] = np.linalg.inv(shop**2 + centre**2 * np.eye(count))
        return precision

    def _bounded(self, precision: Floats, pull: Floats) -> Floats:
        """The best figures with no delay below 0, and no factor far from where it was played."""
        from scipy.optimize import lsq_linear  # Slow to import.

        played = self._played_with[: self._count]
        timed = self._work.sum(axis=0) == 0
        reach = np.where(timed, 100.0, 1.15)
        low = np.append(np.maximum(played / reach, HOURS_FACTORS[0]), np.zeros(self._count))
        high = np.append(
            np.minimum(played * reach, HOURS_FACTORS[1]), [LONGEST_DELAY] * self._count
        )
        root = np.linalg.cholesky(precision).T
        wanted = root @ self.figures + np.linalg.solve(root.T, pull)
        return np.asarray(lsq_linear(root, wanted, (low, high), "bvls").x)

    def _by_centre(self, values: Floats, field: str) -> Floats:
        """By stretch and centre, the sum over the rows that the centre's figure scales."""
        at = self._stretches.parts[field]
        table = (at[:, None] == np.arange(self._count)) * values[:, None]
        return np.asarray(self._stretches.members @ table)
