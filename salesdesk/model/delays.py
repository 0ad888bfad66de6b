"""The time that a job lies before a step: a gamma for each step, counted like a wait.

The floor takes a step to be ready after its centre's mean delay. A forecast draws the delay, given
that the step has not ended so far.
"""

from collections.abc import Hashable, Sequence
from datetime import datetime
from functools import lru_cache

import scipy
from msgspec.structs import replace

from salesdesk.model.centres import WorkCentre
from salesdesk.model.orders import Operation
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import linked, predecessors
from salesdesk.model.working_time import WorkingTime

# A floor asks again at every event, and the calendar is slow.
_after = lru_cache(maxsize=16384)(WorkingTime.after)


def is_delayed(scenario: Scenario, operation: Operation) -> bool:
    """Its centre has a delay, and nobody has said that work on it has begun."""
    state = operation.state
    has_begun = state.start_stated or state.days_before or state.pieces
    return scenario.delay_of(operation.step) > 0 and not has_begun


def end_of_delay(scenario: Scenario, operation: Operation, since: datetime) -> datetime:
    if not is_delayed(scenario, operation):
        return since
    return _after(scenario.time.ordinary, since, scenario.delay_of(operation.step))


def chance_of_lying(centre: WorkCentre, days: float) -> float:
    """That a job lies there for longer than so many days."""
    if not (centre.delay_cv and centre.delay_days):
        return float(days < centre.delay_days)
    shape = centre.delay_cv**-2
    return float(scipy.special.gammaincc(shape, max(days, 0.0) * shape / centre.delay_days))


def still_lying(centre: WorkCentre, lain: float, hidden_for: float) -> float:
    """The chance for a step that has not ended, `lain` days after those before it did.

    Once the delay is over, the step's queue and work hide that for `hidden_for` days.
    """
    unfinished = chance_of_lying(centre, lain - hidden_for)
    # So far out that the tail has no mass left, only a delay that varies can explain it.
    return chance_of_lying(centre, lain) / unfinished if unfinished else float(centre.delay_cv > 0)


def with_delays_as_waits(shop: Scenario) -> Scenario:
    """The same shop with a wait before each such step of its routes, so that it can be drawn."""

    def delayed(route: Route) -> Route:
        nodes: list[tuple[Hashable, RouteStep, Sequence[Hashable]]] = []
        for index, before in enumerate(predecessors(route.steps)):
            step = route.steps[index]
            if step.at and (centre := shop.centre(step.at)).delay_days:
                wait = RouteStep(wait=centre.name, days=centre.delay_days, cv=centre.delay_cv)
                nodes.append((~index, wait, before))
                before = (~index,)
            nodes.append((index, step, before))
        return Route(route.name, linked(nodes))

    centres = tuple(replace(each, delay_days=0.0) for each in shop.work_centres)
    return replace(shop, work_centres=centres, routes=tuple(map(delayed, shop.routes)), orders=())
