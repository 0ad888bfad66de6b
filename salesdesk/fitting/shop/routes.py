"""The common ways through the shop, and the jobs that are counted to each."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from salesdesk.fitting.shop.jobs import Job
from salesdesk.fitting.shop.waits import WaitBounds, who_waited
from salesdesk.model.checks import MOST_CENTRES, MOST_STEPS

Centres = tuple[str, ...]

_MOST_ROUTES = 12
_FEWEST_JOBS = 3
_RAREST_ROUTE = 0.02
# A wait may stand before, between and after them.
_MOST_WORK_STEPS = (MOST_STEPS - 2) // 2


@dataclass(frozen=True, eq=False)
class JobOnRoute:
    """A job, laid along a route."""

    job: Job
    hours: list[float]
    """By step."""
    gaps: list[WaitBounds]
    """Before each step, and after the last."""


@dataclass(frozen=True, eq=False)
class Group:
    centres: Centres
    passages: list[JobOnRoute]


def group_by_route(jobs: Sequence[Job]) -> list[Group]:
    """The most common first. A job that follows no common route is counted to the nearest."""
    fewest = max(_FEWEST_JOBS, round(_RAREST_ROUTE * len(jobs)))
    jobs = _without_cut_off(jobs, fewest)
    exact, place = Counter(job.centres for job in jobs), _usual_places(jobs)
    # Rework and rows out of turn make most real jobs unique. Those keep only their set of centres.
    ways = [
        job.centres
        if exact[job.centres] >= fewest
        else tuple(sorted(set(job.centres), key=lambda centre: (place[centre], centre)))
        for job in jobs
    ]
    routes = _common(ways, fewest)
    members: dict[Centres, list[JobOnRoute]] = defaultdict(list)
    for job, way in zip(jobs, ways, strict=True):
        route = way if way in routes else min(routes, key=lambda each: _distance(job, each))
        members[route].append(_laid_along(job, route))
    groups = [part for each in members.items() for part in _split_by_waits(Group(*each), fewest)]
    return sorted(groups, key=lambda group: -len(group.passages))


def _common(ways: Sequence[Centres], fewest: int) -> list[Centres]:
    routes: list[Centres] = []
    for way, count in Counter(way[:_MOST_WORK_STEPS] for way in ways).most_common(_MOST_ROUTES):
        if not routes or (count >= fewest and len(set(way).union(*routes)) <= MOST_CENTRES):
            routes.append(way)
    return routes


def _without_cut_off(jobs: Sequence[Job], fewest: int) -> Sequence[Job]:
    """At its two ends, a log holds only the end or the beginning of the jobs that were in hand."""
    counts = Counter(job.centres for job in jobs)
    common = [way for way, count in counts.items() if count >= fewest]
    beginnings = {way[:cut] for way in common for cut in range(1, len(way))}
    endings = {way[cut:] for way in common for cut in range(1, len(way))}
    gaps = [max(visit.gap.most for visit in job.visits[1:]) for job in jobs if job.visits[1:]]
    margin = float(np.quantile(gaps or [0.0], 0.95))
    first, last = min(job.start for job in jobs), max(job.end for job in jobs)
    early = [job for job in jobs if job.start < first + margin]
    late = [job for job in jobs if job.end > last - margin]
    elsewhere = counts - Counter(job.centres for job in {*early, *late})
    cut_off = {job for job in early if job.centres in endings}
    cut_off |= {job for job in late if job.centres in beginnings}
    return [j for j in jobs if j not in cut_off or elsewhere[j.centres] >= fewest] or jobs


def _usual_places(jobs: Sequence[Job]) -> dict[str, float]:
    """How far along its jobs a centre is first reached, on average: from 0 to 1."""
    places: dict[str, list[float]] = defaultdict(list)
    for job in jobs:
        centres = list(dict.fromkeys(job.centres))
        for index, centre in enumerate(centres):
            places[centre].append((index + 0.5) / len(centres))
    return {centre: float(np.mean(each)) for centre, each in places.items()}


def _distance(job: Job, route: Centres) -> tuple[float, int]:
    """First the hours that would have no step, so that the centres keep their load."""
    lost = sum(visit.hours for visit in job.visits if visit.centre not in route)
    return lost, len(route)


def _laid_along(job: Job, route: Centres) -> JobOnRoute:
    """Every gap goes to some wait, and so does work at a centre that the route lacks."""
    hours, gaps = [0.0] * len(route), [job.visits[0].gap] + [WaitBounds(0.0, 0.0)] * len(route)
    step, last_gap = -1, max(len(route) - 1, 1)
    for number, visit in enumerate(job.visits):
        gap = visit.gap if number else WaitBounds(0.0, 0.0)
        found = [index for index, centre in enumerate(route) if centre == visit.centre]
        if not found:
            gap = gap.plus(WaitBounds(visit.days, visit.days))
        elif not visit.goes_on:
            step = next((index for index in found if index > step), found[-1])
        arrives = bool(found) and step > 0 and not hours[step]
        place = step if arrives else min(max(step + 1, 1), last_gap)
        gaps[place] = gaps[place].plus(gap)
        if found:
            hours[step] += visit.hours
    return JobOnRoute(job, hours, gaps)


def _split_by_waits(group: Group, fewest: int, first_gap: int = 0) -> list[Group]:
    """Jobs that visit the same centres are on two routes if only some of them wait on the way."""
    for place in range(first_gap, len(group.centres)):
        waited = who_waited([passage.gaps[place] for passage in group.passages], fewest)
        if waited is not None:
            sides = (
                [each for each, waits in zip(group.passages, waited, strict=True) if waits == side]
                for side in (False, True)
            )
            halves = (Group(group.centres, passages) for passages in sides)
            return [part for half in halves for part in _split_by_waits(half, fewest, place + 1)]
    return [group]
