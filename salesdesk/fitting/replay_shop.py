"""Past inquiries as the simulator's streams, each of which is one class, size and route."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from salesdesk.model import checks
from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.routes import Route, RouteStep, with_transit
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.customers import streams_of
from salesdesk.support.arrays import Floats, Ints

# It falls at every lead time, so a reluctance on it stands for exactly one patience.
PATIENCE_SCALE = LinearCurve(0.0, checks.MOST_DAYS)
_MOST_OWN_ROUTES = 40


def replay_shop(scenario: Scenario, inquiries: Sequence[Inquiry]) -> tuple[Scenario, Ints]:
    """The shop with streams near these inquiries, and the stream of each."""
    routes, ways = _ways(scenario, inquiries)
    sizes = np.clip([size for _, size in ways], checks.SMALLEST_SIZE, checks.LARGEST_USUAL_SIZE)
    late_costs, classes = np.array([inquiry.late_cost for inquiry in inquiries]), []
    for each in scenario.classes:
        if own := [n for n, inquiry in enumerate(inquiries) if inquiry.class_name == each.name]:
            sizes[own] = _grouped(sizes[own])
            groups, taken = np.unique(sizes[own]).tolist(), sorted({ways[n][0] for n in own} - {""})
            replayed = replace(
                each,
                # Only the room on the floor follows from it, which must hold every order.
                arrival_rate=len(own) / checks.MOST_DAYS / 3,
                win_rate=1.0,
                acceptance=PATIENCE_SCALE,
                late_cost=float(late_costs[own].sum() / sizes[own].sum()) or each.late_cost,
                sizes=tuple((size, 1 / len(groups)) for size in groups),
                routes=tuple((name, 1 / len(taken)) for name in taken),
            )
            classes.append(replayed)
    shop = replace(scenario, classes=tuple(classes), routes=routes, products=(), orders=())
    numbers = {
        (classes[index].name, size, route.name if route else ""): number
        for number, (index, size, _, route) in enumerate(streams_of(shop))
    }
    asked = zip(inquiries, sizes.tolist(), ways, strict=True)
    return shop, np.array([numbers[each.class_name, size, way[0]] for each, size, way in asked])


def _grouped(sizes: Floats) -> Floats:
    """Each as the mean of its group. The groups are even on a log scale."""
    distinct, groups = np.unique(sizes, return_inverse=True)
    if len(distinct) <= checks.MOST_SIZES:
        return sizes
    edges = np.geomspace(distinct[0], distinct[-1], checks.MOST_SIZES + 1)[1:-1]
    groups = np.searchsorted(edges, sizes)
    means = np.bincount(groups, sizes)[groups] / np.bincount(groups)[groups]
    return np.asarray(means.clip(distinct[0], distinct[-1]))


def _ways(
    scenario: Scenario, inquiries: Sequence[Inquiry]
) -> tuple[tuple[Route, ...], list[tuple[str, float]]]:
    """The routes, with more for the commonest steps of their own; and each one's route and size."""
    ways, alike, centres = [], defaultdict(list), set(scenario.centre_names)
    for number, inquiry in enumerate(inquiries):
        listed = scenario.find_route(inquiry.route)
        route = listed or scenario.usual_route(inquiry.class_name)
        ways.append((route.name if route else "", inquiry.size))
        steps = with_transit(inquiry.steps, 0.0)
        if route and not listed and steps and all(s.wait or s.at in centres for s in steps):
            alike[tuple((step.at, step.after) for step in steps)].append(number)
    room = min(_MOST_OWN_ROUTES, checks.MOST_ROUTES - len(scenario.routes))
    groups = sorted(alike.values(), key=len, reverse=True)
    routes = scenario.routes + tuple(
        _mean_route(scenario, f"#{group[0]}#", [inquiries[n] for n in group])
        for group in groups[:room]
    )
    shares = np.array([_shares(scenario, route) for route in routes])
    for place, group in enumerate(groups, len(scenario.routes)):
        if place >= len(routes):
            wanted = _shares(scenario, _mean_route(scenario, "-", [inquiries[n] for n in group]))
            place = int(np.abs(shares - wanted).sum(axis=1).argmin())
        for n in group:
            ways[n] = routes[place].name, scenario.size_of(inquiries[n].hours, routes[place])
    return routes, ways


def _mean_route(scenario: Scenario, name: str, alike: Sequence[Inquiry]) -> Route:
    per_size = 1 / sum(inquiry.size for inquiry in alike) / scenario.time.hours_a_day
    steps = []
    for same in zip(*(with_transit(inquiry.steps, 0.0) for inquiry in alike), strict=True):
        first = same[0]
        days = sum(step.hours * per_size + step.days / len(same) for step in same)
        steps.append(
            RouteStep(at=first.at, wait=first.wait, days=days, cv=first.cv, after=first.after)
        )
    return Route(name, tuple(steps))


def _shares(scenario: Scenario, route: Route) -> Floats:
    """Of its work, by centre."""
    work = [step for step in route.steps if step.at]
    centres, days = [scenario.centre_index(s.at) for s in work], [s.days for s in work]
    return np.bincount(centres, days, len(scenario.centres)) / route.work_days
