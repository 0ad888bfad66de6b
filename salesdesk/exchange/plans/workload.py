"""An entry's size, route and steps: from the file where it says, else from the desk or the shop."""

import math
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.exchange.headings.fields import Record, total
from salesdesk.exchange.plans.operations import Work
from salesdesk.exchange.plans.plan import Moments, Notes, same_moment
from salesdesk.exchange.rows.entries import Reading
from salesdesk.exchange.values.steps_text import read_steps
from salesdesk.model import routes
from salesdesk.model.checks import SMALLEST_SIZE, check_range, check_size, fold
from salesdesk.model.inquiry import Inquiry, in_shop, make_inquiry
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import is_chain, successors, with_material
from salesdesk.support.i18n import tr


class Workload(NamedTuple):
    size: float
    route: str = ""
    steps: tuple[Step, ...] = ()
    """Where there are none, it goes the `usual_way`."""
    is_kept: bool = False
    """They are those that the order had."""


def usual_way(scenario: Scenario, class_name: str, size: float) -> tuple[str, tuple[Step, ...]]:
    """The route and the steps of a job of which nothing else is known."""
    usual = in_shop(scenario, Inquiry(class_name=class_name, size=size, revenue=0, late_cost=0))
    return usual.route, usual.steps


class Workloads:
    def __init__(self, reading: Reading, scenario: Scenario, now: datetime, notes: Notes) -> None:
        self._scenario, self._now, self._own = scenario, now, reading.is_own_export
        self._job_hours = 1 / scenario.size_of(1.0)
        self._moments = Moments(scenario.time)
        says_more = {"hours", "steps", "route", "product", "ready", "transit"} & {*reading.columns}
        has_waits = scenario.routes or scenario.usual_transit or reading.file_type == "orders"
        self._has_only_sizes = not (says_more or has_waits)
        self.inserted_material = False
        """Whether the workload that was made last got a wait in front for its material date."""
        self._overruled = partial(
            notes.count,
            "In {n} row, size, hours and steps disagree. Steps count first, then hours.",
            "In {n} rows, size, hours and steps disagree. Steps count first, then hours.",
        )

    def make(
        self,
        work: Work,
        class_name: str,
        items: list[tuple[str, float]],
        before: Inquiry | None,
        customers_transit: float | None,
    ) -> Workload:
        scenario, head = self._scenario, work.records[0]
        known = before or customers_transit
        if self._has_only_sizes and len(work.records) == 1 and "size" in head and not known:
            return Workload(head["size"])
        size, hours = total(work.records, "size"), total(work.records, "hours")
        if size is None and hours and not work.steps:
            check_range("hours", hours, 0.001, math.inf)
        hours, self.inserted_material = hours or None, False
        own = read_steps(head["steps"]) if "steps" in head else work.steps
        route = head.get("route", "") if scenario.routes else ""
        if own:
            load = self._own_steps(own, route, class_name, size, hours)
        else:
            same_route = before and (not route or fold(route) == fold(before.route))
            if before and not before.is_one_job and same_route and not items:
                load = self._scaled(before, size, hours)._replace(is_kept=True)
            else:
                size = before.size if before and size is None and not (hours or items) else size
                if size is None and not (hours or items) and work.share_left < 1:
                    size = max(work.share_left, SMALLEST_SIZE)
                load = self._from_shop(route, class_name, items, size, hours)
        for wait in work.outside:
            load = load._replace(steps=self._with_outside(load.steps, wait))
        usual = scenario.usual_transit if customers_transit is None else customers_transit
        usual = 0.0 if self._own else usual
        transit = head.get("transit", before.transit_days if before else usual)
        if "ready" in head or transit or load.steps or (before and not before.is_one_job):
            load = self._with_waits(load, head, class_name, before, transit)
        return load

    def _with_outside(self, steps: tuple[Step, ...], wait: Step) -> tuple[Step, ...]:
        """At the end, or before a last step that follows outside work in the shop's routes too."""
        steps = routes.with_transit(steps, 0.0)
        if any(step.wait == wait.wait for step in steps):
            return tuple(replace(s, days=wait.days) if s.wait == wait.wait else s for s in steps)
        pairs = (pair for route in self._scenario.routes for pair in pairwise(route.steps[1:]))
        finals = {step.at for before, step in pairs if before.wait}
        if is_chain(steps):
            place = len(steps) - (len(steps) > 1 and steps[-1].at in finals)
            return (*steps[:place], wait, *steps[place:])
        ends = (number for number, later in enumerate(successors(steps), 1) if not later)
        return (*steps, replace(wait, after=tuple(ends)))

    def _size_for(self, size: float | None, hours: float | None, per_size: float) -> float | None:
        """The desk's own export has both, and there the hours are what people edit."""
        if hours is None:
            return size
        disagree = size is not None and not math.isclose(size * per_size, hours, rel_tol=1e-6)
        if self._own and disagree:
            self._overruled()
            size = None
        return max(hours / per_size, SMALLEST_SIZE) if size is None else size

    def _own_steps(
        self,
        own: tuple[Step, ...],
        name: str,
        class_name: str,
        size: float | None,
        hours: float | None,
    ) -> Workload:
        scenario = self._scenario
        if not scenario.work_centres:
            size = None if any(step.at for step in own) else size
            own = tuple(replace(step, at="") for step in own)
        steps = scenario.checked_steps(own)
        routes.check_steps(steps, tr("the order"))
        centres = [step.at for step in steps if step.at]
        alike = (each for each in scenario.routes if [s.at for s in each.steps if s.at] == centres)
        named = next((each for each in scenario.routes if fold(each.name) == fold(name)), None)
        route = named or (None if self._own else _closest(list(alike), steps))
        if self._own and hours and not math.isclose(hours, routes.work_hours(steps), rel_tol=1e-6):
            self._overruled()
        if size is None:
            measure = route or scenario.usual_route(class_name)
            size = max(scenario.size_of(routes.work_hours(steps), measure), SMALLEST_SIZE)
        return Workload(size, route.name if route else name, steps)

    def _scaled(self, before: Inquiry, size: float | None, hours: float | None) -> Workload:
        size = self._size_for(size, hours, routes.work_hours(before.steps) / before.size)
        if size is None or math.isclose(size, before.size):
            return Workload(before.size, before.route, before.steps)
        check_size("size", size)
        return Workload(size, before.route, routes.scaled_work(before.steps, size / before.size))

    def _from_shop(
        self,
        name: str,
        class_name: str,
        items: list[tuple[str, float]],
        size: float | None,
        hours: float | None,
    ) -> Workload:
        scenario = self._scenario
        if not scenario.routes and not items:
            size = self._size_for(size, hours, self._job_hours)
            return Workload(1.0 if size is None else size)
        class_name = (scenario.find_class(class_name) or scenario.classes[0]).name
        made = make_inquiry(scenario, class_name, route=name, items=items)
        per_size = routes.work_hours(made.steps) / made.size
        if (size := self._size_for(size, hours, per_size)) is not None:
            made = make_inquiry(scenario, class_name, route=name, items=items, size=size)
        return Workload(made.size, made.route, made.steps)

    def _with_waits(
        self, load: Workload, head: Record, class_name: str, before: Inquiry | None, transit: float
    ) -> Workload:
        """A material date that the file leaves blank stays as it is."""
        ready = before.material_ready if before else None
        if "ready" in head:
            stated = self._moments.start(head["ready"])
            ready = ready if ready and same_moment(stated, ready) else stated
        steps = load.steps or usual_way(self._scenario, class_name, load.size)[1]
        # Material that has come needs no step of its own.
        has_step = steps[0].wait or self._own or (before and before.material_ready)
        if ready and (ready > self._now or has_step) and steps[0].until != ready:
            self.inserted_material = not steps[0].wait and not self._own
            steps = with_material(steps, ready)
        return load._replace(steps=routes.with_transit(steps, transit))


def _closest(alike: list[routes.Route], steps: tuple[Step, ...]) -> routes.Route | None:
    """Of the routes through the same centres, one with the same waits."""
    names = {step.name for step in steps}
    return min(alike, key=lambda route: len(names ^ {s.name for s in route.steps}), default=None)
