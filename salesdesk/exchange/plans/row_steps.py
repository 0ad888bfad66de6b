"""The steps that one row states: by its work centre, its route, or its columns of hours."""

import re
from functools import cache

from salesdesk.exchange.columns.layout import NO_STEP, WAIT
from salesdesk.exchange.columns.step_names import find_centre, step_named
from salesdesk.exchange.headings.fields import Record
from salesdesk.exchange.plans.plan import Notes
from salesdesk.exchange.rows.order_lines import is_outside
from salesdesk.exchange.values.statuses import yes_or_no
from salesdesk.model.checks import fold
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.routes import Step, scaled_work
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr

_LIST = re.compile(r" ?[,;+>] ?")
# For a shop whose routes have no wait to go by.
_OUTSIDE_DAYS = 5.0


class RowSteps:
    def __init__(self, scenario: Scenario, notes: Notes) -> None:
        self._scenario, self.notes = scenario, notes
        self._named = cache(lambda text: step_named(text, scenario))
        steps = [step for route in reversed(scenario.routes) for step in route.steps]
        self._waits = {step.wait: step for step in steps if step.wait}
        self._usual_hours = {s.at: s.days * scenario.time.hours_a_day for s in steps if s.at}
        self.respelt: dict[str, str] = {}
        """The file's names that were taken for like ones of the shop."""

    def name_of(self, text: str) -> str:
        """As the shop spells it, if the shop knows it."""
        name = self._named(text) or text
        if fold(name) != fold(text):
            self.respelt[text] = name
        return name

    def note_unplaced(self, said: str) -> None:
        text = "These name none of their order's steps, so that order is not moved: {names}."
        self.notes.add(text, said)

    def by_centre(self, record: Record, hours: float | None) -> tuple[Step, ...]:
        """The row's work and its wait, if they take any time. None is for unknown hours."""
        text, scenario, days = record.get("centre", ""), self._scenario, record.get("wait")
        if text == NO_STEP or not (text or hours):
            return self.outside(record) if not text else ()
        name = tr("Wait") if text == WAIT else self.name_of(text)
        if not text:
            usual = self._usual_hours
            name = max(usual, key=usual.__getitem__, default=scenario.centres[0].name)
            self.notes.add("Hours without a work centre were put at {names}.", name)
        elif not find_centre(scenario, name) and (
            text == WAIT or self._named(text) or days or is_outside(record)
        ):
            return (self._wait(name, days or (hours or 0) / scenario.time.hours_a_day),)
        scenario.centre_index(name, field=tr("work centre"))
        if hours is None:
            hours = self._usual_hours.get(name, 1.0)
            self.notes.add("Steps at {names} give no hours, and count as is usual there.", name)
        work = (Step(at=name, hours=round(hours, 8)),) if hours else ()
        return work + (self.outside(record) if is_outside(record) else ())

    def outside(self, record: Record) -> tuple[Step, ...]:
        """The processes that the row names, which share its days."""
        said = record["outside"] if is_outside(record) else "yes" if record.get("wait") else ""
        names = [tr("Outside")] if yes_or_no(said) or said == WAIT else _LIST.split(said)
        names = [self.name_of(name) for name in names if name not in ("", NO_STEP)]
        return tuple(self._wait(name, record.get("wait", 0) / len(names)) for name in names)

    def by_route(self, record: Record) -> tuple[Step, ...]:
        scenario, product = self._scenario, record.get("product", "")
        return make_inquiry(
            scenario,
            scenario.classes[0].name,
            route=record["route"],
            items=[(product, record.get("quantity", 1))] if scenario.find_product(product) else [],
            size=record.get("size"),
            hours=record.get("hours"),
            transit=0.0,
        ).steps

    def by_columns(self, record: Record) -> tuple[Step, ...]:
        """The record's `hours` are what is left of the columns' sum."""
        times = record.get("step_times", ())
        total = sum(amount for _, _, is_wait, amount in times if not is_wait)
        if not total or not record["hours"]:
            return ()
        steps = [
            self._wait(name, amount) if is_wait else Step(at=name, hours=amount)
            for _, name, is_wait, amount in times
        ]
        return scaled_work(steps, record["hours"] / total)

    def _wait(self, name: str, days: float) -> Step:
        """What the row leaves open is as in the shop's routes."""
        usual = self._waits.get(name)
        if not (days or usual):
            days = max((each.days for each in self._waits.values()), default=_OUTSIDE_DAYS)
            self.notes.add("No days are known for {names}, so the longest wait counts.", name)
        like = usual or Step(wait=name, days=days)
        return Step(wait=name, days=days or like.days, cv=like.cv)
