"""The wizard's questions on what an order goes through: machines, and waits."""

import re
from dataclasses import replace
from datetime import date
from itertools import takewhile

from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model.centres import LONGEST_DELAY, WorkCentre
from salesdesk.model.checks import LONGEST_TEXT, MOST_DAYS, MOST_HOURS, check_distinct
from salesdesk.shop_setup import scenario_from_answers
from salesdesk.shop_setup.routes_from_answers import CentreAnswers, WaitAnswers
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import button, column, form, holder, label, row, rule
from salesdesk.ui.shop.field_rows import FieldRow, FieldRows, typed_name
from salesdesk.ui.shop.people_editor import people_field
from salesdesk.ui.shop.shift_rows import ShiftRows

# Work that goes out comes back before such a last station.
_LAST_STATIONS = re.compile(
    r"insp|quality|\bq[ac]\b|\bcmm|pack|ship|d[ei]spatch|assembl|test", re.IGNORECASE
)


class MachineRow(FieldRow):
    def __init__(self, name: str = "") -> None:
        self.name = QLineEdit(name, maxLength=LONGEST_TEXT, placeholderText=tr("such as Lathes"))
        self.machines = NumberField(0, 9999, decimals=0)
        self.machines.show_value(1)
        self.operators = people_field(1)
        self.hours = NumberField(0, MOST_HOURS, suffix=tr("hours"), decimals=2)
        self.hours.show_value(8)
        self.share = _share_field(100)
        super().__init__(self.name, self.machines, self.operators, self.hours, self.share)

    def centre(self, overrun: float) -> WorkCentre:
        name, count = typed_name(self.name), round(self.machines.value())
        factor = round(1 + overrun, 4)
        return WorkCentre(name, count, operators=self.operators.value(), hours_factor=factor)


class MachinesStep(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.machines: FieldRows[MachineRow] = FieldRows(
            [
                tr("Like machines, in the order that work reaches them"),
                tr("How many"),
                tr("People for each"),
                tr("An order there takes"),
                tr("Share of orders"),
            ],
            button(tr("Add other machines"), lambda: self.machines.add(MachineRow())),
            movable=True,
        )
        self.machines.show_rows([MachineRow(tr("Machine"))])
        self.sizes = Choice(
            [
                (scenario_from_answers.ALIKE, tr("Hardly: they are much alike")),
                (scenario_from_answers.HALF_TO_DOUBLE, tr("From half to double those hours")),
                (
                    scenario_from_answers.QUARTER_TO_FOURFOLD,
                    tr("From a quarter to four times those hours"),
                ),
            ]
        )
        self.variation = Choice(
            [
                (0.1, tr("Hardly: within about a tenth")),
                (0.3, tr("Somewhat: a third more or less is common")),
                (0.6, tr("A lot: half or double is no surprise")),
                (1.0, tr("Wildly: nobody can say beforehand")),
            ]
        )
        self.variation.show_value(0.3)
        self.overrun = NumberField(-90, 900, suffix="%", decimals=0, step=5)
        questions = form(
            (tr("Do orders differ in size?"), self.sizes),
            (tr("Do the real hours differ from your estimate?"), self.variation),
            (tr("By how much do they run over, on average?"), holder(row(self.overrun, None))),
        )
        self.setLayout(column(self.machines, rule(), questions, None, spacing=12))

    def centres(self) -> list[CentreAnswers]:
        found = [
            CentreAnswers(
                each.centre(self.overrun.value() / 100),
                each.hours.value(),
                each.share.value() / 100,
            )
            for each in self.machines.rows
        ]
        check_distinct("work_centres", [each.centre.name for each in found])
        return found


class PeopleStep(QWidget):
    def __init__(self, today: date) -> None:
        super().__init__()
        self.people = people_field(0)
        self.people.setSpecialValueText(tr("enough for all"))
        self.people.setMinimumWidth(9 * self.fontMetrics().height())
        self.shifts, self.overtime = ShiftRows(today), ShiftRows(today, overtime=True)
        self.setLayout(
            column(
                form(
                    (
                        tr("People at the machines, in the shop's hours"),
                        holder(row(self.people, None)),
                    )
                ),
                *(
                    rule(),
                    label(tr("Do some machines run a further shift?"), "strong"),
                    self.shifts,
                ),
                *(
                    rule(),
                    label(tr("Could you work overtime for a rush?"), "strong"),
                    self.overtime,
                ),
                None,
                spacing=12,
            )
        )

    def show_centres(self, centres: list[CentreAnswers]) -> None:
        for rows in (self.shifts, self.overtime):
            rows.offer_centres([each.centre.name for each in centres])

    def applied_to(self, centres: list[CentreAnswers]) -> list[CentreAnswers]:
        worked = self.overtime.applied_to(self.shifts.applied_to([c.centre for c in centres]))
        return [replace(each, centre=new) for each, new in zip(centres, worked, strict=True)]


class OutsideRow(FieldRow):
    def __init__(self, centres: list[str]) -> None:
        self.name = QLineEdit(maxLength=LONGEST_TEXT, placeholderText=tr("such as Anodising"))
        self.usual, self.longest, self.share = _days_field(), _days_field(), _share_field(100)
        self.longest.setSpecialValueText(tr("the same"))
        self.before: Choice[str] = Choice()
        self.offer_centres(centres)
        closing = list(takewhile(_LAST_STATIONS.search, centres[:0:-1]))
        self.before.show_value(closing[-1] if closing else "")
        super().__init__(self.name, self.usual, self.longest, self.share, self.before)

    def offer_centres(self, centres: list[str]) -> None:
        self.before.set_options([("", tr("It ships")), *((name, name) for name in centres)])

    def wait(self) -> WaitAnswers:
        figures = self.usual.value(), self.longest.value(), self.share.value() / 100
        return WaitAnswers(typed_name(self.name), *figures, self.before.value)


class WaitsStep(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.material, self.material_at_worst = _days_field(), _days_field()
        self.material.setAccessibleName(tr("Material usually takes"))
        self.material_at_worst.setAccessibleName(tr("Material at worst takes"))
        self.material_at_worst.setSpecialValueText(tr("the same"))
        self.transit = _days_field()
        self.transit.setAccessibleName(CAPTIONS["usual_transit"])
        self.lying = NumberField(0, LONGEST_DELAY, suffix=tr("days"), decimals=1)
        self.lying.setAccessibleName(lying := tr("Between two steps, a job usually lies"))
        apart = label(tr("for moving, batching and paperwork, apart from any queue"), "muted")
        self._centres: list[str] = []
        self.outside: FieldRows[OutsideRow] = FieldRows(
            [
                tr("What goes out"),
                tr("Usually"),
                tr("At worst"),
                tr("Share of orders"),
                tr("Before"),
            ],
            button(tr("Add outside work"), lambda: self.outside.add(OutsideRow(self._centres))),
            fewest=0,
        )
        material = row(self.material, label(tr("and at worst")), self.material_at_worst, None)
        waits = form(
            (tr("Material usually takes"), holder(material)),
            (CAPTIONS["usual_transit"], holder(row(self.transit, None))),
            (lying, holder(row(self.lying, apart, None))),
        )
        question = label(tr("Does work go out, as for plating or heat treatment?"), "strong")
        self.setLayout(column(waits, rule(), question, self.outside, None, spacing=12))

    def show_centres(self, centres: list[CentreAnswers]) -> None:
        self._centres = [each.centre.name for each in centres]
        for each in self.outside.rows:
            each.offer_centres(self._centres)

    def floor(
        self, centres: list[CentreAnswers], people: float
    ) -> scenario_from_answers.FloorAnswers:
        days = self.material.value(), self.material_at_worst.value()
        material = WaitAnswers(tr("Material"), *days) if any(days) else None
        outside = [each.wait() for each in self.outside.rows]
        check_distinct(tr("Outside work"), [each.name for each in outside])
        figures = self.transit.value(), people, self.lying.value()
        return scenario_from_answers.FloorAnswers(centres, material, outside, *figures)


def _days_field() -> NumberField:
    return NumberField(0, MOST_DAYS, suffix=tr("days"), decimals=1)


def _share_field(percent: float) -> NumberField:
    field = NumberField(0, 999, suffix="%", decimals=0, step=5)
    field.show_value(percent)
    return field
