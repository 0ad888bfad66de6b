"""The wizard's questions on what an order goes through: machines, and waits."""

from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model import plain_setup
from salesdesk.model.centres import WorkCentre
from salesdesk.model.checks import LONGEST_TEXT, MOST_DAYS, MOST_HOURS, check_distinct
from salesdesk.model.plain_routes import PlainCentre, PlainWait
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import button, column, form, holder, label, row, rule
from salesdesk.ui.shop.centres_editor import CentreRow
from salesdesk.ui.shop.field_rows import FieldRow, FieldRows, typed_name


class MachineRow(CentreRow):
    def __init__(self, name: str = "") -> None:
        self.hours = NumberField(0, MOST_HOURS, suffix=tr("hours"), decimals=2)
        self.hours.show_value(8)
        self.share = _share_field(100)
        super().__init__(WorkCentre(tr("Machine")), self.hours, self.share)
        self.name.setText(name)
        self.name.setPlaceholderText(tr("such as Lathes"))


class MachinesStep(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.machines: FieldRows[MachineRow] = FieldRows(
            [
                tr("Like machines, in the order that work reaches them"),
                tr("How many"),
                tr("Hours a day"),
                tr("An order there takes"),
                tr("Share of orders"),
            ],
            button(tr("Add other machines"), lambda: self.machines.add(MachineRow())),
            movable=True,
        )
        self.machines.show_rows([MachineRow(tr("Machine"))])
        self.sizes = Choice(
            [
                (plain_setup.ALIKE, tr("Hardly: they are much alike")),
                (plain_setup.HALF_TO_DOUBLE, tr("From half to double those hours")),
                (plain_setup.QUARTER_TO_FOURFOLD, tr("From a quarter to four times those hours")),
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
        questions = form(
            (tr("Do orders differ in size?"), self.sizes),
            (tr("Do the real hours differ from your estimate?"), self.variation),
        )
        self.setLayout(column(self.machines, rule(), questions, None, spacing=12))

    def centres(self) -> list[PlainCentre]:
        found = [
            PlainCentre(each.centre(), each.hours.value(), each.share.value() / 100)
            for each in self.machines.rows
        ]
        check_distinct("work_centres", [each.centre.name for each in found])
        return found


class OutsideRow(FieldRow):
    def __init__(self) -> None:
        self.name = QLineEdit(maxLength=LONGEST_TEXT, placeholderText=tr("such as Anodising"))
        self.usual, self.longest, self.share = _days_field(), _days_field(), _share_field(100)
        self.longest.setSpecialValueText(tr("the same"))
        super().__init__(self.name, self.usual, self.longest, self.share)

    def wait(self) -> PlainWait:
        figures = self.usual.value(), self.longest.value(), self.share.value() / 100
        return PlainWait(typed_name(self.name), *figures)


class WaitsStep(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.material, self.material_at_worst = _days_field(), _days_field()
        self.material.setAccessibleName(tr("Material usually takes"))
        self.material_at_worst.setAccessibleName(tr("Material at worst takes"))
        self.material_at_worst.setSpecialValueText(tr("the same"))
        self.transit = _days_field()
        self.transit.setAccessibleName(CAPTIONS["usual_transit"])
        self.outside: FieldRows[OutsideRow] = FieldRows(
            [tr("What goes out"), tr("Usually"), tr("At worst"), tr("Share of orders")],
            button(tr("Add outside work"), lambda: self.outside.add(OutsideRow())),
            fewest=0,
        )
        material = row(self.material, label(tr("and at worst")), self.material_at_worst, None)
        waits = form(
            (tr("Material usually takes"), holder(material)),
            (CAPTIONS["usual_transit"], holder(row(self.transit, None))),
        )
        question = label(tr("Does work go out, as for plating or heat treatment?"), "strong")
        self.setLayout(column(waits, rule(), question, self.outside, None, spacing=12))

    def floor(self, centres: list[PlainCentre]) -> plain_setup.PlainFloor:
        days = self.material.value(), self.material_at_worst.value()
        material = PlainWait(tr("Material"), *days) if any(days) else None
        outside = [each.wait() for each in self.outside.rows]
        check_distinct(tr("Outside work"), [each.name for each in outside])
        return plain_setup.PlainFloor(centres, material, outside, self.transit.value())


def _days_field() -> NumberField:
    return NumberField(0, MOST_DAYS, suffix=tr("days"), decimals=1)


def _share_field(percent: float) -> NumberField:
    field = NumberField(0, 999, suffix="%", decimals=0, step=5)
    field.show_value(percent)
    return field
