"""Asks for one investment: what it changes, where, by how much, and what it costs."""

from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.checks import MOST_DAYS, MOST_MACHINES, MOST_MONEY
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.investments import Investment, Resource, waits_of
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.formats import Formats, days, trimmed
from salesdesk.ui.common.widgets import form, label
from salesdesk.ui.quoting.shift_wording import people

Question = Literal["add", "remove", "people", "shift", "wait"]

_SHIFT_HOURS = 8.0
# In the list of waits. No wait can have this name.
_TRANSIT = ""


def cost_field(shop: Scenario) -> NumberField:
    field = NumberField(0, MOST_MONEY, decimals=2, step=1000)
    field.set_currency(Formats(shop).symbol)
    return field


class InvestmentDialog(FormDialog):
    chosen = Signal(object)

    def __init__(
        self, parent: QWidget, scenario: Scenario, investment: Investment | None = None
    ) -> None:
        """`scenario` is the shop with the variant's other investments made."""
        super().__init__(parent, tr("Machines, people, shifts and waits"), tr("Try it"))
        self._shop = scenario
        self.question: Choice[Question] = Choice(
            [
                ("add", tr("Add a machine")),
                ("remove", tr("Remove a machine")),
                ("people", tr("Hire a person")),
                ("shift", tr("Add a shift, or overtime")),
                ("wait", tr("Shorten a wait")),
            ]
        )
        self.place: Choice[str] = Choice()
        self.place.setMinimumContentsLength(34)
        self.amount = NumberField(0, MOST_DAYS, decimals=2)
        self.cost_once, self.cost_a_year = cost_field(scenario), cost_field(scenario)
        self._hint = label(role="muted", wrap=True)
        fields = self.place, self.amount, self.cost_once, self.cost_a_year
        self._form = form((tr("Change"), self.question), *(("", field) for field in fields))
        self.machines = NumberField(0, MOST_MACHINES, decimals=0)
        self.machines.setSpecialValueText(tr("all"))
        self.machines.setAccessibleName(tr("On how many machines"))
        self._form.insertRow(3, tr("On how many machines"), self.machines)
        self.lay_out(self._form, self._hint)
        self.question.activated.connect(self._show_question)
        if investment:
            self._show_investment(investment)
        else:
            self._show_question()

    def submit(self) -> None:
        question = self.question.value
        name, sign = self.place.value, -1 if question == "remove" else 1
        resource: Resource = "machines" if question == "add" or question == "remove" else question
        if question == "wait" and name == _TRANSIT:
            resource = "transit"
        amount, once, yearly = (
            sign * field.value() + 0.0 for field in (self.amount, self.cost_once, self.cost_a_year)
        )
        machines = round(self.machines.value()) * (question == "shift")
        investment = Investment(resource, name, amount, once, yearly, machines)
        investment.made_in(self._shop)
        self.accept()
        self.chosen.emit(investment)

    def _show_investment(self, investment: Investment) -> None:
        question: Question = "wait"
        if investment.resource == "machines":
            question = "add" if investment.amount > 0 else "remove"
        elif investment.is_at_centre:
            question = "shift"
        elif investment.resource == "people":
            question = "people"
        self.machines.show_value(investment.machines)
        self.question.show_value(question)
        self._show_question()
        self.place.show_value(investment.name)
        self.amount.show_value(abs(investment.amount))
        self.cost_once.show_value(abs(investment.cost_once))
        self.cost_a_year.show_value(abs(investment.cost_a_year))

    def _show_question(self) -> None:
        question = self.question.value
        crews = [(crew.name, f"{crew.name}: {people(crew.people)}") for crew in self._shop.crews]
        places = {"wait": self._waits(), "people": crews}
        self.place.set_options(places.get(question, self._centres()))
        self._form.setRowVisible(self.machines, question == "shift")
        captions = [tr("Work centre"), tr("How many"), tr("Cost, once"), tr("Cost a year")]
        unit, usual, hint = "", 1.0, tr("A cost a year is for wages, upkeep and the like.")
        if question == "remove":
            captions[2:] = tr("Brings in, once"), tr("Saves a year")
            hint = tr("A work centre keeps at least one machine.")
        elif question == "people":
            captions[0] = tr("Crew")
            hint = hint if crews else tr("This shop has no crews. Add one on the Shop page.")
        elif question == "shift":
            captions[1], unit, usual = tr("Longer by"), tr("hours a day"), _SHIFT_HOURS
            hint = tr(
                "On every working day, as soon after closing as it fits, with its own people."
            )
        elif question == "wait":
            captions[:2], unit = (tr("Wait"), tr("Shorter by")), tr("working days")
            hint = tr("On every route that has it, down to no wait at all.")
            if not self.place.count():
                hint = tr(
                    "This shop has no waits. Add one, such as for material, to a route on the "
                    "Shop page."
                )
        self.amount.setDecimals(2 if unit else 0)
        self.amount.setMinimum(0.01 if unit else 1)
        self.amount.set_unit(unit)
        self.amount.show_value(usual)
        fields = self.place, self.amount, self.cost_once, self.cost_a_year
        for field, caption in zip(fields, captions, strict=True):
            field.setAccessibleName(caption)
            self._form.labelForField(field).setProperty("text", caption)
        self._hint.setText(hint)
        self.problem.say(None)
        self.submit_button.setEnabled(self.place.count() > 0)

    def _centres(self) -> list[tuple[str, str]]:
        return [
            (
                centre.name if self._shop.work_centres else "",
                trn(
                    "{name}: {n} machine, {hours} hours a day",
                    "{name}: {n} machines, {hours} hours a day",
                    centre.machines,
                    name=centre.name,
                    hours=trimmed(self._shop.hours_a_day_at(centre)),
                ),
            )
            for centre in self._shop.centres
        ]

    def _waits(self) -> list[tuple[str, str]]:
        waits = waits_of(self._shop) | {_TRANSIT: self._shop.usual_transit}
        return [
            (name, f"{name or tr('Transit')}: {days(time)}") for name, time in waits.items() if time
        ]
