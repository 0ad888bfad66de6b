"""A route's steps and name, and the spread of step times, from the jobs that are counted to it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.shop.routes import Group
from salesdesk.fitting.shop.waits import UNKNOWN, fit_wait
from salesdesk.model.checks import MOST_DAYS, fold
from salesdesk.model.processing import HIGHEST_CV, LOWEST_CV, FixedTime, GammaTime, Processing
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import is_chain
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

# By the number of steps of work before them.
Waits = dict[int, RouteStep]

_LONGEST_NAME = 40
_FEWEST_BOOKINGS = 3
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
    """One that the shop has already keeps its names, and its waits where the log is blind."""
    all_waits, taken = list(map(_waits, groups)), {fold(route.name) for route in shop.routes}
    matches = _known_routes(groups, all_waits, shop)
    same_routes = takes_just(shop, (known.name if known else "" for known in matches))
    fits = []
    for group, waits, known in zip(groups, all_waits, matches, strict=True):
        usual_size = float(np.dot(*inquiry_sizes(shop, known if same_routes else None)))
        times, sizes = _days_and_sizes(group, shop, usual_size)
        days = np.clip(times.sum(axis=0) / sizes.sum(), _SHORTEST_STEP, MOST_DAYS)
        work = [
            RouteStep(at=at, days=float(f"{days[n]:.3g}")) for n, at in enumerate(group.centres)
        ]
        logged = _interleaved(work, {place: wait for place, wait in waits.items() if place})
        steps = _interleaved(work, _with_known_waits(waits, known, group) if known else waits)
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


def fit_spread(groups: Sequence[Group], shop: Scenario) -> Processing:
    """A step of mean d has the variance d·m·cv², where m is the standard job's mean.

    Jobs of unknown size vary by their size too, which shows in all their steps together. As much
    of that is taken off as the classes' sizes will put back.
    """
    mix, shares = inquiry_sizes(shop)
    usual_size = float(mix @ shares)
    size_variance = float((mix - usual_size) ** 2 @ shares)
    squares = days = together = pairs = of_unsized = 0.0
    for group in (each for each in groups if len(each.passages) > 1):
        times, sizes = _days_and_sizes(group, shop, usual_size)
        usual = times.sum(axis=0) / sizes.sum()
        errors = (times - np.outer(sizes, usual)) * math.sqrt(len(sizes) / (len(sizes) - 1))
        squares, days = squares + (errors**2).sum(), days + times.sum()
        unsized = errors[[passage.job.size is None for passage in group.passages]]
        together += (unsized.sum(axis=1) ** 2).sum() - (unsized**2).sum()
        pairs += len(unsized) * (usual.sum() ** 2 - (usual**2).sum())
        of_unsized += len(unsized) * (usual**2).sum()
    if not days:
        return shop.processing
    by_size = min(max(together / pairs, 0.0), size_variance) if pairs else size_variance
    mean = shop.processing.mean
    cv = math.sqrt(max(squares - by_size * of_unsized, 0.0) / days / mean)
    return GammaTime(mean, min(round(cv, 2), HIGHEST_CV)) if cv >= LOWEST_CV else FixedTime(mean)


def _days_and_sizes(group: Group, shop: Scenario, usual_size: float) -> tuple[Floats, Floats]:
    """By job and step, at the shop's hours a day. A job of unknown size is of the usual size."""
    hours = np.array([passage.hours for passage in group.passages])
    sizes = np.array([passage.job.size or usual_size for passage in group.passages])
    return hours / shop.time.hours_a_day, sizes


def _shows_first_wait(group: Group) -> bool:
    return sum(passage.gaps[0] != UNKNOWN for passage in group.passages) >= _FEWEST_BOOKINGS


def _waits(group: Group) -> Waits:
    waits = {}
    for place in range(0 if _shows_first_wait(group) else 1, len(group.centres) + 1):
        if found := fit_wait([passage.gaps[place] for passage in group.passages]):
            name = tr("Wait") if place else tr("Material")
            waits[place] = RouteStep(wait=name, days=min(found.days, MOST_DAYS), cv=found.cv)
    return waits


def _waits_of(route: Route) -> Waits:
    """Waits that follow each other are taken as one."""
    waits: Waits = {}
    for index, step in enumerate(route.steps):
        place = sum(not each.wait for each in route.steps[:index])
        if step.wait and (before := waits.setdefault(place, step)) is not step:
            waits[place] = replace(before, days=min(before.days + step.days, MOST_DAYS))
    return waits


def _with_known_waits(found: Waits, route: Route, group: Group) -> Waits:
    known = _waits_of(route)
    named = {at: replace(wait, wait=known.get(at, wait).wait) for at, wait in found.items()}
    unseen = {len(group.centres)} | (set() if _shows_first_wait(group) else {0})
    return named | {place: wait for place, wait in known.items() if place in unseen}


def _interleaved(work: Sequence[RouteStep], waits: Waits) -> tuple[RouteStep, ...]:
    pairs = ((waits.get(place), step) for place, step in enumerate([*work, None]))
    return tuple(step for pair in pairs for step in pair if step)


def _new_name(steps: Sequence[RouteStep], taken: set[str]) -> str:
    names = [", ".join(s.at for s in steps if s.at), ", ".join(step.name for step in steps)]
    names += [tr("Route {number}", number=number) for number in range(1, len(taken) + 2)]
    return next(name for name in names if len(name) <= _LONGEST_NAME and fold(name) not in taken)
