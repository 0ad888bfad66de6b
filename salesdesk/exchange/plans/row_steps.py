"""The steps that one row states: by its work centre, its route, or its columns of hours."""

from functools import cache

from salesdesk.exchange.columns.layout import NO_STEP, WAIT
from salesdesk.exchange.columns.step_names import find_centre, step_named
from salesdesk.exchange.rows.entries import Record
from salesdesk.model.checks import fold
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.routes import Step, scaled_work
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


class RowSteps:
    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._named = cache(lambda text: step_named(text, scenario))
        self._waits = {s.wait: s for route in reversed(scenario.routes) for s in route.steps}
        self.respelt: dict[str, str] = {}
        """The file's names that were taken for like ones of the shop."""

    def name_of(self, text: str) -> str:
        """As the shop spells it, if the shop knows it."""
        name = self._named(text) or text
        if fold(name) != fold(text):
            self.respelt[text] = name
        return name

    def by_centre(self, record: Record, hours: float) -> tuple[Step, ...]:
        """One step, or none for a row that takes no time."""
        text, scenario = record.get("centre", ""), self._scenario
        if text == NO_STEP or not (text or hours or record.get("wait")):
            return ()
        name = tr("Wait") if text in (WAIT, "") else self.name_of(text)
        is_named_wait = text == WAIT or (self._named(text) and not find_centre(scenario, name))
        if is_named_wait or (record.get("wait") and not hours and not find_centre(scenario, name)):
            return (self._wait(name, record.get("wait") or hours / scenario.time.hours_a_day),)
        if not text:
            raise InputError(tr("has hours without a work centre"))
        scenario.centre_index(name, field=tr("work centre"))
        if not record.keys() & {"hours", "hours_left"}:
            raise InputError(tr("gives no hours for “{centre}”", centre=text))
        return (Step(at=name, hours=round(hours, 8)),) if hours else ()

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
        usual = self._waits.get(name) or Step(wait=name)
        return Step(wait=name, days=days or usual.days, cv=usual.cv)
