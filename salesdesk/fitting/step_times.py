"""The times of the steps in a shop with routes, centre by centre, against what the routes say."""

import math
from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.demand import Range
from salesdesk.fitting.history import History
from salesdesk.fitting.job_times import FEWEST_JOBS, TimeFit, fit_times
from salesdesk.fitting.log_rows import centre_of, periods_of
from salesdesk.fitting.shares import Z95
from salesdesk.model.checks import MOST_DAYS, fold
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

# Smaller corrections are the rounding of the last fit.
_SAME = 0.005


@dataclass(frozen=True, eq=False)
class CentreTimes:
    centre: str
    jobs: int
    planned_hours: float
    """For the mean job in the log, as the routes have it."""
    hours: Range | None
    caution: str

    @property
    def factor(self) -> float:
        """1 where the routes' hours are within the interval."""
        if self.caution or not self.hours or self.hours.low < self.planned_hours < self.hours.high:
            return 1.0
        found = self.hours.value / self.planned_hours
        return found if abs(found - 1) > _SAME else 1.0


def fit_step_times(shop: Scenario, history: History) -> tuple[list[CentreTimes], TimeFit]:
    """And the spread, from the orders whose route and size are known."""
    logged: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    sizes = {work.job: work.size for work in history.work if work.size}
    for period in periods_of(history.work, shop.time):
        logged[fold(period.centre)][period.job] += period.hours
    for work in (each for each in history.work if each.started_at is None):
        logged[fold(centre_of(work))][work.job] += work.hours
    routes = {route.name: route for route in shop.routes}
    orders = (*history.finished, *history.open)
    route_of = {order.reference: routes.get(order.inquiry.route) for order in orders}
    fits, hours, jobs = [], [], []
    for centre in shop.work_centres:
        size, usual = _usual(shop, centre.name)
        rows = []
        for job, taken in logged[fold(centre.name)].items():
            route = route_of.get(job)
            days, visits = _days_at(route, centre.name) if route else (0.0, 0)
            # Of a job that comes twice, the log may hold only one visit so far.
            if (days or usual) and not (visits > 1 and job in history.partly_logged):
                planned = sizes.get(job, size) * (days or usual) * shop.time.hours_a_day
                rows.append((taken, planned, bool(days) and job in sizes))
        taken_hours, planned_hours, known = np.array(rows, float).reshape(-1, 3).T
        fits.append(fit := _centre_times(centre.name, taken_hours, planned_hours))
        hours += taken_hours[known > 0].tolist()
        jobs += [shop.size_of(each * fit.factor) for each in planned_hours[known > 0]]
    spread = fit_times(np.array(hours), np.array(jobs), "", shop.processing, shop.time.hours_a_day)
    return fits, spread


def with_step_times(routes: tuple[Route, ...], fits: list[CentreTimes]) -> tuple[Route, ...]:
    factors = {fold(fit.centre): fit.factor for fit in fits if fit.factor != 1}

    def retimed(step: RouteStep) -> RouteStep:
        if (factor := factors.get(fold(step.at))) is None:
            return step
        return replace(step, days=min(float(f"{step.days * factor:.4g}"), MOST_DAYS))

    return tuple(Route(route.name, tuple(map(retimed, route.steps))) for route in routes)


def _days_at(route: Route, centre: str) -> tuple[float, int]:
    days = [step.days for step in route.steps if fold(step.at) == fold(centre)]
    return sum(days), len(days)


def _usual(shop: Scenario, centre: str) -> tuple[float, float]:
    """Of the inquiries that come to the centre: their mean size, and its days for size 1."""
    count = size = work = 0.0
    for each in shop.classes:
        for route, share in shop.route_mix(each.name):
            if days := _days_at(route, centre)[0]:
                rate = share * (each.arrival_rate or 1e-12)
                count, size = count + rate, size + rate * each.mean_size
                work += rate * each.mean_size * days
    return (size / count, work / size) if count else (1.0, 0.0)


def _centre_times(centre: str, taken: Floats, planned: Floats) -> CentreTimes:
    count, caution = len(taken), ""
    if count < FEWEST_JOBS:
        message = tr("Too little data: {count} of the {fewest} finished steps that it takes.")
        caution = message.format(count=count, fewest=FEWEST_JOBS)
    if count < 2:
        return CentreTimes(centre, count, float(planned.sum()), None, caution)
    mean = float(taken.mean())
    errors = taken - planned * mean / planned.mean()
    margin = math.exp(Z95 * float(errors.std(ddof=1)) / math.sqrt(count) / mean)
    hours = Range(mean, mean / margin, mean * margin)
    return CentreTimes(centre, count, float(planned.mean()), hours, caution)
