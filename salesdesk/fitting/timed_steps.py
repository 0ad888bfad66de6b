"""The steps whose hours were measured, beside the hours that were stated for them."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from salesdesk.fitting.demand import Range
from salesdesk.fitting.job_times import TimeFit, too_few_jobs
from salesdesk.fitting.log_rows import centre_of
from salesdesk.fitting.past_orders import PastOrder
from salesdesk.fitting.shares import Z95
from salesdesk.model.checks import fold
from salesdesk.model.history import LoggedWork
from salesdesk.model.processing import HIGHEST_CV, LOWEST_CV, FixedTime, GammaTime
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Records, record_type

# In hours. `is_sized` is for an estimate of that very job. Without `start_stated`, the hours count
# from when the desk took the step to have started, and so may hold a delay.
TIMED = record_type("stated taken", "order centre is_sized start_stated")


def timed_steps(
    shop: Scenario, orders: Sequence[PastOrder], undated: Sequence[LoggedWork] = ()
) -> Records:
    """A logged job has no estimate. The routes stand in for it, if orders mostly go by them."""
    rows: list[tuple[float, ...]] = []
    places = {each.order.reference: place for place, each in enumerate(orders)}
    logged: dict[tuple[int, int], float] = defaultdict(float)
    for place, (order, source, *_) in enumerate(orders):
        for done in order.done:
            if done.days_worked and (operation := order.find(done.step)) and operation.step.at:
                centre = shop.centre_index(operation.step.at)
                hours = done.days_worked * shop.hours_a_day_at(shop.centres[centre])
                if source == "log":
                    logged[place, centre] += hours
                else:
                    rows.append((operation.step.hours, hours, place, centre, 1, done.start_stated))
    known = {fold(name): index for index, name in enumerate(shop.centre_names)}
    for work in (each for each in undated if fold(centre_of(each)) in known):
        place = places.setdefault(work.job, len(places))
        logged[place, known[fold(centre_of(work))]] += work.hours
    routed = [bool(each.order.inquiry.route) for each in orders if each.source == "desk"]
    usual = usual_hours(shop) if 2 * sum(routed) >= len(routed) else {}
    sizes = {place: each.logged_size for place, each in enumerate(orders)}
    sizes |= {places[work.job]: work.size for work in undated if work.size and work.job in places}
    of_size_1 = usual_hours(shop, 1.0)
    for (place, centre), hours in logged.items():
        own = orders[place] if place < len(orders) and orders[place].source == "desk" else None
        steps = own.order.inquiry.steps if own else ()
        stated = sum(step.hours for step in steps if step.at == shop.centre_names[centre])
        if stated or centre in usual:
            expected = (
                size * of_size_1.get(centre, 0)
                if (size := sizes.get(place))
                else usual.get(centre, 0)
            )
            rows.append((stated or expected, hours, place, centre, stated > 0, 1))
    return np.array(rows, TIMED)


def usual_hours(shop: Scenario, size: float | None = None) -> dict[int, float]:
    """By centre, the mean that the routes state for the inquiries that come to it."""
    counts, hours = np.zeros((2, len(shop.centres)))
    for each in shop.classes:
        for route, share in shop.route_mix(each.name):
            rate = share * (each.arrival_rate or 1e-12)
            work = [
                s for s in route.steps_for(size or each.mean_size, shop.time.hours_a_day) if s.at
            ]
            counts[list({shop.centre_index(step.at) for step in work})] += rate
            for step in work:
                hours[shop.centre_index(step.at)] += rate * step.hours
    return {index: hours[index] / counts[index] for index in np.flatnonzero(counts).tolist()}


def fit_spread(shop: Scenario, steps: Records, size_variance: float = 0.0) -> TimeFit:
    """A step of mean d has the variance d·m·cv², where m is the standard job's mean.

    Jobs of unknown size vary by their size too, which shows in all their steps together. As much
    of that is taken off as the classes' sizes, of that relative variance, will put back.
    """
    present, jobs = shop.processing, len(np.unique(steps["order"]))
    if caution := too_few_jobs(jobs):
        return TimeFit(present, "", jobs, caution)
    errors, unsized = steps["taken"] - steps["stated"], steps[steps["is_sized"] == 0]

    def in_pairs(values: Records) -> float:
        return float((np.bincount(unsized["order"], values) ** 2).sum() - values @ values)

    together, pairs = in_pairs(unsized["taken"] - unsized["stated"]), in_pairs(unsized["stated"])
    by_size = min(max(together / pairs, 0.0), size_variance) if pairs > 1e-9 else size_variance
    squares = max(errors @ errors - by_size * unsized["stated"] @ unsized["stated"], 0.0)
    cv = math.sqrt(squares / steps["taken"].sum() / (present.mean * shop.time.hours_a_day))
    margin = math.exp(Z95 * np.std(errors**2) * len(errors) ** 0.5 / max(2 * errors @ errors, 1e-9))
    job = GammaTime(present.mean, max(min(round(cv, 2), HIGHEST_CV), LOWEST_CV))
    found = job if cv >= LOWEST_CV else FixedTime(present.mean)
    return TimeFit(found, "", jobs, "", cv=Range(cv, cv / margin, cv * margin))
