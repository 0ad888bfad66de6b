"""The work centres: their machines and hours, and how loaded each is."""

from collections.abc import Callable
from itertools import chain, repeat

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.centres import WorkCentre
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.order_book import OrderBook
from salesdesk.model.routes import tidy
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import (
    Renames,
    unused_name,
    users_of_centre,
    with_centres,
    without_centre,
)
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import NumberField, OptionalNumber
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.widgets import button, column, label, rule
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.field_rows import FieldRow, FieldRows, typed_name
from salesdesk.ui.shop.load_view import LoadView
from salesdesk.ui.shop.successor_dialog import SuccessorDialog, orders_at


class CentreRow(FieldRow):
    def __init__(self, centre: WorkCentre) -> None:
        self._hours_shown = centre.hours_a_day
        self.name = QLineEdit(centre.name, maxLength=LONGEST_TEXT)
        # Wider than the limit, so that too many are refused by name and not cut to a digit.
        self.machines = NumberField(0, 9999, decimals=0)
        self.machines.show_value(centre.machines)
        self.hours_a_day = OptionalNumber(tr("Hours a day"))
        self.hours_a_day.setPlaceholderText(tr("as the shop"))
        self.hours_a_day.setMaximumWidth(7 * self.name.fontMetrics().height())
        self.hours_a_day.setText(trimmed(centre.hours_a_day) if centre.hours_a_day else "")
        self.factor = NumberField(0, 9999, suffix="%", decimals=0, step=5)
        self.delay = NumberField(0, 9999, suffix=tr("days"), decimals=1, step=0.5)
        self.spread = NumberField(0, 9999, suffix="%", decimals=0, step=10)
        self.factor.show_value(100 * centre.hours_factor)
        self.delay.show_value(centre.delay_days)
        self.spread.show_value(100 * centre.delay_cv)
        figures = self.factor, self.delay, self.spread
        super().__init__(self.name, self.machines, self.hours_a_day, *figures)

    def applied_to(self, centre: WorkCentre) -> WorkCentre:
        shown = self._hours_shown
        untouched = shown and self.hours_a_day.text() == trimmed(shown)
        hours = shown if untouched else self.hours_a_day.value()
        name, machines = typed_name(self.name), round(self.machines.value())
        if 0 < machines < centre.machines:
            centre = centre.with_machines(machines)
        return replace(
            centre,
            name=name,
            machines=machines,
            hours_a_day=hours,
            hours_factor=tidy(self.factor.exact() / 100),
            delay_days=self.delay.exact(),
            delay_cv=tidy(self.spread.exact() / 100),
        )


class CentresEditor(Editor):
    def __init__(self, shop: Scenario, book: Callable[[], OrderBook]) -> None:
        super().__init__()
        self._shop, self._book = shop, book
        self.centres: FieldRows[CentreRow] = FieldRows(
            [
                tr("Work centre"),
                tr("Machines"),
                tr("Hours a day"),
                tr("Hours taken,\nof those stated"),
                tr("A job lies\nbefore a step"),
                tr("Spread\nof that"),
            ],
            button(tr("Add a work centre"), self._add),
            remove=self._remove,
        )
        self._note, self.loads = label(role="muted", wrap=True), LoadView()
        self.setLayout(column(self._note, self.centres, rule(), self.loads, None, spacing=10))
        self.centres.edited.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self.centres.show_rows(map(CentreRow, scenario.centres))
        self._describe(scenario)

    def applied_to(self, scenario: Scenario) -> Scenario:
        before = chain(scenario.centres, repeat(WorkCentre("-")))
        changed = with_centres(scenario, list(map(CentreRow.applied_to, self.centres.rows, before)))
        self._describe(changed)
        return changed

    def _describe(self, scenario: Scenario) -> None:
        self._shop = scenario
        self.loads.show_scenario(scenario)
        several = tr(
            "A work centre is a group of like machines. Routes say which work goes there. The desk "
            "learns from its record what the hours really are, and how long jobs lie between steps."
        )
        single = tr(
            "This shop is one machine. Add a machine or a work centre and it becomes a shop with "
            "routes, open orders included. A name that you type is kept from then on."
        )
        self._note.setText(several if scenario.work_centres else single)

    def _add(self) -> None:
        name = unused_name(tr("Work centre {n}"), self._shop.centres)
        self.centres.add(CentreRow(WorkCentre(name)))

    def _remove(self, chosen: CentreRow) -> None:
        names, index = [each.name for each in self._shop.centres], self.centres.rows.index(chosen)
        if index >= len(names) or len(names) == 1:
            # A mistake has kept the added rows from reaching the shop.
            self.ask_for(lambda shop: shop)
            return
        name = names.pop(index)

        def move(moved: dict[str, str]) -> None:
            self.ask_for(
                lambda shop: without_centre(shop, name, moved[name]), Renames(centres=moved)
            )

        if users := [*orders_at(self._book(), name), *users_of_centre(self._shop, name)]:
            SuccessorDialog(self, tr("Remove a work centre"), {name: users}, names, move).open()
        else:
            # A saved quote may still name it.
            move({name: names[0]})
