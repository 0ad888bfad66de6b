"""The parameters that the history supports, beside the present ones."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.curves import CurveFit, answers_in, fit_curve
from salesdesk.fitting.demand import (
    FEWEST_INQUIRIES,
    Range,
    answer_days,
    arrival_rate,
    days_watched,
    size_mix,
)
from salesdesk.fitting.history import History
from salesdesk.fitting.job_times import TimeFit, activities_in, fit_job_time
from salesdesk.fitting.learning import FloorCorrection, learn
from salesdesk.fitting.timed_steps import fit_spread
from salesdesk.model.customer_class import LONGEST_ANSWER_DAYS, CustomerClass
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

Part = Literal["demand", "curves", "processing"]
PARTS: tuple[Part, ...] = get_args(Part)

_HIGHEST_RATE = 1e5
_NO_DELAY = 0.15


@dataclass(frozen=True, eq=False)
class ClassFit:
    present: CustomerClass
    inquiries: int
    rate: Range | None
    """None where the present one stays, for the reason in `caution`."""
    sizes: tuple[tuple[float, float], ...] | None
    caution: str
    acceptance: CurveFit
    answer_days: Range | None

    def proposed(self, parts: Collection[Part] = PARTS) -> CustomerClass:
        customer_class = self.present
        if "demand" in parts and self.rate:
            customer_class = replace(
                customer_class, arrival_rate=min(float(f"{self.rate.value:.3g}"), _HIGHEST_RATE)
            )
        if "demand" in parts and self.sizes:
            customer_class = replace(customer_class, sizes=self.sizes)
        if "curves" in parts and self.answer_days:
            days = min(round(self.answer_days.value, 1), LONGEST_ANSWER_DAYS)
            customer_class = replace(customer_class, answer_days=days)
        if "curves" in parts:
            curve, win_rate = self.acceptance.curve, self.acceptance.win_rate
            customer_class = replace(customer_class, acceptance=curve, win_rate=win_rate)
        return customer_class


@dataclass(frozen=True, eq=False)
class Proposal:
    present: Scenario
    classes: list[ClassFit]
    job_time: TimeFit
    activities: list[str]
    days_watched: float
    learned: FloorCorrection
    """In a shop with routes. Of `job_time` only the spread then counts."""

    def scenario(self, parts: Collection[Part] = PARTS) -> Scenario:
        """The present one with those parts replaced for which there is data enough."""
        shop = replace(self.present, classes=tuple(fit.proposed(parts) for fit in self.classes))
        if "processing" not in parts:
            return shop
        centres = self.learned.proposed.work_centres
        return replace(shop, processing=self.job_time.processing, work_centres=centres)


def propose(
    present: Scenario,
    history: History,
    activity: str | None = None,
    progress: Progress = unwatched,
) -> Proposal:
    time, learned = present.time, learn(present, history)
    if present.work_centres:
        if activity:
            raise InputError(tr("The shop has work centres, and each is fitted from its own rows."))
        job_time, activities = _spread(learned), []
    else:
        job_time = fit_job_time(history.work, activity, present.processing, time.hours_a_day)
        activities = activities_in(history.work)
    days, by_class = days_watched(history.quotes, time), history.by_class(present)
    classes = []
    for index, customer_class in enumerate(present.classes):
        progress(index / len(present.classes))
        classes.append(
            _fit_class(customer_class, by_class[customer_class.name], days, history, time)
        )
    return Proposal(present, classes, job_time, activities, days, learned)


def _spread(learned: FloorCorrection) -> TimeFit:
    """From the orders' own estimates, where no delay can be hidden in the hours."""
    shop, steps = learned.scenario, learned.timed.copy()
    factors, delays = np.array([[c.hours_factor, c.delay_days] for c in shop.work_centres]).T
    steps["stated"] *= factors[steps["centre"]]
    is_exact = (steps["start_stated"] > 0) | (delays[steps["centre"]] < _NO_DELAY)
    return fit_spread(shop, steps[is_exact & (steps["is_sized"] > 0)])


def _fit_class(
    customer_class: CustomerClass,
    quotes: list[Quote],
    days: float,
    history: History,
    time: WorkingTime,
) -> ClassFit:
    """Every inquiry is an arrival, whatever came of it."""
    dated, caution = sum(not quote.undated for quote in quotes), ""
    if len(quotes) < FEWEST_INQUIRIES:
        message = tr("Too little data: {count} of the {fewest} inquiries that it takes.")
        caution = message.format(count=len(quotes), fewest=FEWEST_INQUIRIES)
    elif dated < FEWEST_INQUIRIES or not days:
        caution = tr("Too little data: it takes dated inquiries from five working days or more.")
    sizes = np.array([quote.inquiry.size for quote in quotes if not quote.unsized])
    return ClassFit(
        present=customer_class,
        inquiries=len(quotes),
        rate=None if caution else arrival_rate(dated, days),
        sizes=size_mix(sizes) if len(sizes) >= FEWEST_INQUIRIES else None,
        caution=caution,
        acceptance=fit_curve(answers_in(quotes, history.now), customer_class),
        answer_days=answer_days(quotes, time),
    )
