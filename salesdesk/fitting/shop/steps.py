"""A route's steps and name, and the spread of step times, from the jobs that are counted to it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.shop.routes import Group
from salesdesk.fitting.shop.waits import LONG_WAIT, UNKNOWN, Wait, fit_wait
from salesdesk.fitting.timed_steps import TIMED, fit_spread
from salesdesk.model.checks import MOST_DAYS, fold
from salesdesk.model.processing import Processing
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import is_chain
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

# By the number of steps of work before them.
Waits = dict[int, RouteStep]

_LONGEST_NAME = 40
_FEWEST_GAPS = 10
_REGULAR = 0.55
_SHORTEST_STEP = 1e-4


@dataclass(frozen=True, eq=False)
class RouteFit:
    route: Route
    logged: Route
    """From its first step of work, and without a last wait that the log cannot show."""
    group: Group
    mean_size: float

    @property
    def jobs(self) -> int:
        return len(self.group.passages)


def inquiry_sizes(shop: Scenario, route: Route | None = None) -> tuple[Floats, Floats]:
    """The sizes of all inquiries, or of those that take the route, and their shares."""
    mix = []
    for each in shop.classes:
        taking = dict(shop.route_mix(each.name)).get(shop.route(route.name), 0.0) if route else 1.0
        rate = taking * (each.arrival_rate or 1e-12)
        mix += [(size, share * rate) for size, share in each.size_mix]
    sizes, weights = np.array(mix).T
    return sizes, weights / weights.sum()


def takes_just(shop: Scenario, routes: Iterable[str]) -> bool:
    """Whether the classes take those routes already, and no others."""
    taken = {route.name for each in shop.classes for route, _ in shop.route_mix(each.name)}
    return taken == set(routes)


def fit_routes(groups: Sequence[Group], shop: Scenario) -> list[RouteFit]:
    """One that the shop has already keeps its names and its waits."""
    all_waits, taken = _distinct_waits(groups), {fold(route.name) for route in shop.routes}
    matches = _known_routes(groups, all_waits, shop)
    same_routes = takes_just(shop, (known.name if known else "" for known in matches))
    fits, factors = [], {fold(each.name): each.hours_factor for each in shop.work_centres}
    for group, waits, known in zip(groups, all_waits, matches, strict=True):
        usual_size = float(np.dot(*inquiry_sizes(shop, known if same_routes else None)))
        times, sizes = _days_and_sizes(group, shop, usual_size)
        stated = times.sum(axis=0) / [factors.get(fold(at), 1.0) for at in group.centres]
        days = np.clip(stated / sizes.sum(), _SHORTEST_STEP, MOST_DAYS)
        work = [
            RouteStep(at=at, days=float(f"{days[n]:.3g}")) for n, at in enumerate(group.centres)
        ]
        waits = _with_known_waits(waits, known) if known else waits
        logged = _interleaved(work, {at: wait for at, wait in waits.items() if 0 < at < len(work)})
        steps = _interleaved(work, waits)
        if known and not is_chain(known.steps):
            steps = known.steps
        name = known.name if known else _new_name(logged, taken)
        taken.add(fold(name))
        fits.append(RouteFit(Route(name, steps), Route(name, logged), group, float(sizes.mean())))
    return fits


def _known_routes(
    groups: Sequence[Group], all_waits: Sequence[Waits], shop: Scenario
) -> list[Route | None]:
    """For each group, the shop's route through the same centres whose waits agree best."""
    pairs = []
    for number, (group, waits) in enumerate(zip(groups, all_waits, strict=True)):
        for route in shop.routes:
            if [fold(s.at) for s in route.steps if s.at] == list(map(fold, group.centres)):
                unlike = set(waits) ^ set(_waits_of(route))
                pairs.append((len(unlike - {0, len(group.centres)}), number, route))
    matches: list[Route | None] = [None] * len(groups)
    for _, number, route in sorted(pairs, key=lambda pair: pair[:2]):
        if matches[number] is None and route not in matches:
            matches[number] = route
    return matches


def spread_of(groups: Sequence[Group], shop: Scenario) -> Processing:
    """Of each job's steps about the means of its route."""
    mix, shares = inquiry_sizes(shop)
    usual_size, rows = float(mix @ shares), list[tuple[float, ...]]()
    for group in (each for each in groups if len(each.passages) > 1):
        times, sizes = _days_and_sizes(group, shop, usual_size)
        hours = times * shop.time.hours_a_day
        means = np.outer(sizes, hours.sum(axis=0) / sizes.sum())
        # Means that come from the same jobs lie closer to them than the true ones.
        hours = means + (hours - means) * math.sqrt(len(sizes) / (len(sizes) - 1))
        for passage, stated, taken in zip(group.passages, means, hours, strict=True):
            job, is_sized = len(rows), passage.job.size is not None
            rows += [(*each, job, 0, is_sized, True) for each in zip(stated, taken, strict=True)]
    size_variance = float((mix / usual_size - 1) ** 2 @ shares)
    return fit_spread(shop, np.array(rows, TIMED), size_variance).processing


def _days_and_sizes(group: Group, shop: Scenario, usual_size: float) -> tuple[Floats, Floats]:
    """By job and step, at the shop's hours a day. A job of unknown size is of the usual size."""
    hours = np.array([passage.hours for passage in group.passages])
    sizes = np.array([passage.job.size or usual_size for passage in group.passages])
    return hours / shop.time.hours_a_day, sizes


def _distinct_waits(groups: Sequence[Group]) -> list[Waits]:
    """By group, those that are processes of their own: regular, and not what all jobs there meet.

    All other unexplained time is left to the centres' delays.
    """
    found: dict[tuple[int, int], Wait] = {}
    least: dict[str, float] = {}
    for number, group in enumerate(groups):
        for place, centre in enumerate(group.centres):
            gaps = [each.gaps[place] for each in group.passages if each.gaps[place] != UNKNOWN]
            if len(gaps) >= _FEWEST_GAPS:
                found[number, place] = wait = fit_wait(gaps) or Wait(0.0, 0.0)
                least[centre] = min(wait.days, least.get(centre, wait.days))
    waits: list[Waits] = [{} for _ in groups]
    for (number, place), wait in found.items():
        centres = groups[number].centres
        # Delays are learned from a job's first change of centre on.
        is_unseen = place > 0 and len(set(centres[: place + 1])) == 1
        days = round(wait.days - (0.0 if is_unseen else least[centres[place]]), 2)
        if days >= LONG_WAIT and wait.cv <= _REGULAR:
            name = tr("Wait") if place else tr("Material")
            waits[number][place] = RouteStep(wait=name, days=min(days, MOST_DAYS), cv=wait.cv)
    return waits


def _waits_of(route: Route) -> Waits:
    """Waits that follow each other are taken as one."""
    waits: Waits = {}
    for index, step in enumerate(route.steps):
        place = sum(not each.wait for each in route.steps[:index])
        if step.wait and (before := waits.setdefault(place, step)) is not step:
            waits[place] = replace(before, days=min(before.days + step.days, MOST_DAYS))
    return waits


def _with_known_waits(found: Waits, route: Route) -> Waits:
    known = _waits_of(route)
    return known | {at: replace(wait, wait=known.get(at, wait).wait) for at, wait in found.items()}


def _interleaved(work: Sequence[RouteStep], waits: Waits) -> tuple[RouteStep, ...]:
    pairs = ((waits.get(place), step) for place, step in enumerate([*work, None]))
    return tuple(step for pair in pairs for step in pair if step)


def _new_name(steps: Sequence[RouteStep], taken: set[str]) -> str:
    names = [", ".join(s.at for s in steps if s.at), ", ".join(step.name for step in steps)]
    names += [tr("Route {number}", number=number) for number in range(1, len(taken) + 2)]
    return next(name for name in names if len(name) <= _LONGEST_NAME and fold(name) not in taken)
