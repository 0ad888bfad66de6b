"""The shop's own inquiries replayed: at the lead times really quoted, and under the desk."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.demand import answer_days
from salesdesk.fitting.history import History
from salesdesk.fitting.patience import Patience
from salesdesk.fitting.replay_shop import PATIENCE_SCALE, replay_shop
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.customers import draw_durations
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.kernel.layout import ANSWER, QUOTED, Customers
from salesdesk.simulation.outcome import Estimate
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rules import Rule
from salesdesk.support.arrays import Floats, Records
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, in_turn, part_of, unwatched

_FEWEST_INQUIRIES, _FEWEST_ORDERS, _FEWEST_DAYS = 50, 20, 20
_FEWEST_DRAWS, _MOST_DRAWS = 12, 100
# In all the draws together. With routes each quote is sampled, which is far slower.
_INQUIRIES, _ROUTED_INQUIRIES = 200_000, 24_000
# Between the recorded share on time and the replayed one, beyond what the draws differ by.
_TOLERATED_GAP = 0.1


class ReplayResult(NamedTuple):
    """One way of quoting, as the mean of the draws."""

    orders: float = 0.0
    margin: float = 0.0
    """With rush fees, and less `late_cost`."""
    late_cost: float = 0.0
    on_time: float = 0.0
    lead_time: float = 0.0


_NO_SIDE, _NO_GAIN = ReplayResult(), Estimate(0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Replay:
    scenario: Scenario
    first: date
    last: date
    inquiries: int
    caution: str = ""
    """Why there is no estimate. If it is set, the fields below mean nothing."""
    draws: int = 0
    as_quoted: ReplayResult = _NO_SIDE
    with_desk: ReplayResult = _NO_SIDE
    gain: Estimate = _NO_GAIN
    """Its range is that of one draw, not of their mean: the year happened only once."""
    recorded_on_time: float | None = None
    """None where too few deliveries are recorded."""
    contradicts_record: bool = False
    """The real quotes are kept far more or far less often in the replay than they were."""
    rush_fees: float = 0.0
    quoted_on_desk: int = 0
    assumed_classes: tuple[str, ...] = ()
    """Those whose quotes say too little for a curve of their own."""

    @property
    def judges_the_desk(self) -> bool:
        """It can be trusted, and does not mostly compare the desk with itself."""
        sound = not (self.caution or self.contradicts_record)
        return sound and 2 * self.quoted_on_desk < self.inquiries


def replay_inquiries(
    scenario: Scenario,
    history: History,
    first: date | None = None,
    last: date | None = None,
    progress: Progress = unwatched,
    *,
    seed: int = 1,
) -> Replay:
    """From `first` to `last`, both included. By default, the last 365 days of dated inquiries."""
    time = scenario.time
    known = (quote for each in history.by_class(scenario).values() for quote in each)
    dated = [(time.local(quote.at).date(), quote) for quote in known if not quote.undated]
    today = time.local(history.now).date()
    last = last or max((day for day, _ in dated if day <= today), default=today)
    since = first or last - timedelta(days=364)
    quotes = sorted((q for day, q in dated if since <= day <= last), key=lambda q: q.quoted_at)
    first = first or min((time.local(quote.at).date() for quote in quotes), default=since)
    if caution := _caution(quotes, time):
        return Replay(scenario, first, last, len(quotes), caution)

    past = _PastCustomers(scenario, history, quotes, seed, part_of(progress, 0.0, 0.1))
    wanted = _ROUTED_INQUIRIES if scenario.work_centres else _INQUIRIES
    draws = min(max(wanted // len(quotes), _FEWEST_DRAWS), _MOST_DRAWS)
    real = past.replay(draws, part_of(progress, 0.1, 0.2), as_quoted=True)
    desk = past.replay(draws, part_of(progress, 0.2, 1.0), as_quoted=False)

    won = [quote for quote in quotes if quote.status == "won"]
    delivered = [(q.days_late, q.inquiry.late_cost) for q in won if q.days_late is not None]
    recorded, contradicts = None, False
    if len(delivered) >= _FEWEST_ORDERS:
        days_late, late_costs = np.array(delivered).T
        recorded, replayed = float((days_late <= 0).mean()), _range_of(real["on_time"])
        contradicts = abs(recorded - replayed.mean) > _TOLERATED_GAP + replayed.half_width
        # Reps saw the real queue, and the floor saved orders in ways that the model lacks.
        paid = float((days_late * late_costs).mean()) * len(won)
        real["late_cost"] *= min(paid / (real["late_cost"].mean() or 1.0), 1.0)
    fees = sum(quote.surcharge for quote in won)
    real["margin"] += fees - real["late_cost"]
    desk["margin"] -= desk["late_cost"]
    return Replay(
        scenario,
        first,
        last,
        len(quotes),
        draws=draws,
        as_quoted=ReplayResult(*(float(real[name].mean()) for name in ReplayResult._fields)),
        with_desk=ReplayResult(*(float(desk[name].mean()) for name in ReplayResult._fields)),
        gain=_range_of(desk["margin"] - real["margin"]),
        recorded_on_time=recorded,
        contradicts_record=contradicts,
        rush_fees=fees,
        quoted_on_desk=sum(quote.advised_gain is not None for quote in quotes),
        assumed_classes=tuple(past.assumed_classes),
    )


def _caution(quotes: Sequence[Quote], time: WorkingTime) -> str:
    orders = sum(quote.status == "won" for quote in quotes)
    days = time.days_between(quotes[0].quoted_at, quotes[-1].quoted_at) if quotes else 0.0
    if len(quotes) >= _FEWEST_INQUIRIES and orders >= _FEWEST_ORDERS and days >= _FEWEST_DAYS:
        return ""
    return tr(
        "Too little history to replay: it takes {0} dated inquiries over {1} working days, {2} of "
        "them won. This period has {3} over {4}, with {5} won."
    ).format(_FEWEST_INQUIRIES, _FEWEST_DAYS, _FEWEST_ORDERS, len(quotes), int(days), orders)


def _range_of(draws: Floats) -> Estimate:
    """In which a further draw falls 19 times in 20."""
    found = Estimate.of(draws)
    return Estimate(found.mean, found.half_width * math.sqrt(len(draws) + 1))


class _PastCustomers:
    """A draw gives both sides the same patience, days to answer and job times."""

    def __init__(
        self,
        scenario: Scenario,
        history: History,
        quotes: Sequence[Quote],
        seed: int,
        progress: Progress,
    ) -> None:
        time, now, by_class = scenario.time, history.now, history.by_class(scenario)
        self._scenario, self._seed = scenario, seed
        self._shop, self._streams = replay_shop(scenario, [quote.inquiry for quote in quotes])
        quotes = [_to_last_date(quote, time) for quote in quotes]
        # The simulator's calendar begins on a Monday.
        day = time.local(quotes[0].quoted_at).date()
        monday = time.midnight(day - timedelta(days=day.weekday()))
        self._arrivals = time.days_until(monday, [quote.quoted_at for quote in quotes])
        self._lead_times = np.array([quote.lead_time for quote in quotes], float)
        self._margins = np.array([quote.inquiry.revenue for quote in quotes])
        self._won = np.array([quote.status == "won" for quote in quotes])
        self._open = np.array([q.status == "open" and not q.expired(now) for q in quotes])
        self._answer_days, self._patience, self.assumed_classes = np.zeros(len(quotes)), [], []
        for name, _ in in_turn([each.name for each in self._shop.classes], progress):
            stated = scenario.customer_class(name)
            rows = [row for row, quote in enumerate(quotes) if quote.inquiry.class_name == name]
            patience = Patience(stated, [quotes[row] for row in rows], by_class[name], now)
            self._patience.append((rows, patience))
            self.assumed_classes += [] if patience.is_fitted else [name]
            seen = answer_days(by_class[name], time)
            self._answer_days[rows] = max(seen.value, 0.0) if seen else stated.answer_days

    def replay(self, draws: int, progress: Progress, *, as_quoted: bool) -> dict[str, Floats]:
        """The fields of `ReplayResult` by draw, with the margin as it was won."""
        told: dict[int, tuple[Records, Floats]] = {}

        def customers(draw: int) -> Iterator[Customers]:
            drawn, row_margins = self._draw(draw, as_quoted)
            told[draw] = drawn.quoted, row_margins
            return iter([drawn])

        # Under `by_class`, an order that comes with its date is worked by that date.
        rule = Rule("by_class" if as_quoted else self._scenario.policy)
        rule = as_on_the_desk(self._scenario, rule, lambda _: progress(0.0))
        plan = RunPlan(self._arrivals[-1] + MOST_DAYS, draws)
        runs = run_rule(self._shop, rule, plan, self._scenario, progress, customers=customers).runs
        # The loop has noted a lead time in the row of each order.
        in_order = (told[draw] for draw in range(draws))
        margins = np.array([row[~np.isnan(quoted["lead_time"])].sum() for quoted, row in in_order])
        totals = np.array([run.tallies for run in runs])
        orders, late_cost, on_time, lead_days = (
            totals[name].sum(axis=1) for name in ("won", "late_cost", "on_time", "lead_days")
        )
        shares = on_time / orders.clip(1), lead_days / orders.clip(1)
        return dict(zip(ReplayResult._fields, (orders, margins, late_cost, *shares), strict=True))

    def _draw(self, draw: int, as_quoted: bool) -> tuple[Customers, Floats]:
        """With each row's margin. An inquiry has a row for its quote and one for its answer."""
        rng, shop, count = np.random.default_rng([self._seed, draw]), self._shop, len(self._won)
        patience = np.zeros(count)
        for rows, of_class in self._patience:
            patience[rows] = of_class.draw(rng)
        durations = draw_durations(shop, self._streams, rng)
        answered = self._arrivals + (rng.geometric(1 / (1 + self._answer_days)) - 1)
        # The last row never comes, so the shop runs on until it is empty.
        moments = np.append(np.column_stack([self._arrivals, answered]), np.inf)
        by_time = np.argsort(moments, kind="stable")
        asked, answered_in = np.argsort(by_time)[:-1].reshape(-1, 2).T
        answers, quoted = np.full(len(moments), ANSWER), np.zeros(len(moments), QUOTED)
        answers[asked], quoted["lead_time"] = answered_in, np.nan
        reluctance = PATIENCE_SCALE.probability(patience)
        if as_quoted:
            orders = self._won | (self._open & (patience >= self._lead_times))
            quoted["at"][answered_in], reluctance = self._arrivals, np.ones(count)
            quoted["lead_time"][answered_in[orders]] = self._lead_times[orders]
        of = by_time // 2 % count
        columns = moments[by_time], self._streams[of], reluctance[of], durations[of]
        return Customers(*columns, answers, quoted), self._margins[of]


def _to_last_date(quote: Quote, time: WorkingTime) -> Quote:
    """With lead times that run to the end of the promised day, and of the last delivery's."""
    later = time.days_between(quote.dues[0].at, quote.dues[-1].at) if quote.later_dues else 0.0

    def whole(days: float | None) -> float | None:
        if days is None:
            return None
        due = time.promise_after(quote.quoted_at, max(days, 0.0) + later)
        return time.days_between(quote.quoted_at, due.at)

    return replace(quote, lead_time=whole(quote.lead_time), deadline=whole(quote.deadline))
