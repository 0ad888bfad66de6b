"""The kinds of customer: add, edit and remove."""

from itertools import count

from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem

from salesdesk.model.checks import LONGEST_TEXT, MOST_CLASSES
from salesdesk.model.class_colours import colour_numbers, with_class, without_class
from salesdesk.model.scenario import CustomerClass, Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.edit_table import EditTable
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.icons import dot_icon
from salesdesk.ui.common.theme import series_colour
from salesdesk.ui.common.widgets import button, column, form, label, row, rule
from salesdesk.ui.shop.curve_editor import CurveEditor
from salesdesk.ui.shop.editor import Editor


class ClassesEditor(Editor):
    def __init__(self) -> None:
        super().__init__()
        self._classes: list[CustomerClass] = []
        self._index = 0
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Kinds of customer"))
        self.list.setFixedWidth(9 * self.fontMetrics().height())
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.add_button, self.remove_button = (
            button(tr("Add"), self._add),
            button(tr("Remove"), self._remove),
        )
        self.name = QLineEdit(maxLength=LONGEST_TEXT)
        self.rate = NumberField(0, 1e5, step=0.05)
        self.revenue, self.late_cost = NumberField(0, 1e10), NumberField(0, 1e10)
        self.floor = NumberField(0, 99.9, suffix="%", decimals=1)
        self.markup = NumberField(-90, 1000, suffix="%", decimals=1)
        self.sizes = EditTable(tr("Order sizes"), [tr("Size, in jobs"), tr("% of inquiries")])
        self.curve = CurveEditor()
        figures = form(
            (CAPTIONS["name"], self.name),
            (CAPTIONS["arrival_rate"], self.rate),
            (tr("Margin on a usual job"), self.revenue),
            (CAPTIONS["late_cost"], self.late_cost),
            (CAPTIONS["min_on_time"], self.floor),
            (tr("Over list prices"), self.markup),
        )
        details = column(
            row((figures, 3), (self.sizes, 2), spacing=12),
            rule(),
            label(tr("How many order, by the lead time that they are quoted"), "strong"),
            (self.curve, 1),
        )
        chooser = column(self.list, self.add_button, self.remove_button, spacing=4)
        self.setLayout(row(chooser, (details, 1), spacing=12))
        numbers = self.rate, self.revenue, self.late_cost, self.floor, self.markup
        for signal in (self.sizes.edited, self.curve.edited, *(f.valueChanged for f in numbers)):
            signal.connect(self.edited)
        # A rename rewrites the history, so not at every key.
        self.name.editingFinished.connect(self.edited)
        self.list.currentRowChanged.connect(self._chosen)

    def show_scenario(self, scenario: Scenario) -> None:
        self._classes = list(scenario.classes)
        for field in (self.revenue, self.late_cost):
            field.set_unit(Formats(scenario).symbol)
        self._show_class(min(self._index, len(self._classes) - 1))

    def applied_to(self, scenario: Scenario) -> Scenario:
        classes = list(self._classes)
        classes[self._index] = replace(
            classes[self._index],
            name=" ".join(self.name.text().split()),
            arrival_rate=self.rate.exact(),
            revenue=self.revenue.exact(),
            late_cost=self.late_cost.exact(),
            acceptance=self.curve.curve(),
            sizes=tuple((size, round(share / 100, 12)) for size, share in self.sizes.numbers()),
            min_on_time=round(self.floor.exact() / 100, 12),
            markup=round(self.markup.exact() / 100, 12),
        )
        changed = replace(scenario, classes=tuple(classes))
        self._classes = classes
        if item := self.list.item(self._index):
            item.setText(classes[self._index].name)
        return changed

    def _chosen(self, index: int) -> None:
        if index >= 0:
            self._show_class(index, relist=False)
            # What was wrong in the class just left has been dropped, and so must its message be.
            self.edited.emit()

    def _show_class(self, index: int, *, relist: bool = True) -> None:
        self._index, customer_class = index, self._classes[index]
        numbers = colour_numbers(self._classes)
        if relist:
            with QSignalBlocker(self.list):
                self.list.clear()
                for number, each in zip(numbers, self._classes, strict=True):
                    self.list.addItem(QListWidgetItem(dot_icon(series_colour(number)), each.name))
                self.list.setCurrentRow(index)
        self.name.setText(customer_class.name)
        self.rate.show_value(customer_class.arrival_rate)
        self.revenue.show_value(customer_class.revenue)
        self.late_cost.show_value(customer_class.late_cost)
        self.floor.show_value(100 * customer_class.min_on_time)
        self.markup.show_value(100 * customer_class.markup)
        self.sizes.show_rows((size, 100 * share) for size, share in customer_class.sizes)
        others = [each.acceptance for each in self._classes if each is not customer_class]
        self.curve.show_curve(customer_class.acceptance, numbers[index], others)
        self.add_button.setEnabled(len(self._classes) < MOST_CLASSES)
        self.remove_button.setEnabled(len(self._classes) > 1)

    def _add(self) -> None:
        taken = {customer_class.name.casefold() for customer_class in self._classes}
        names = (tr("Kind {n}", n=number) for number in count(len(self._classes) + 1))
        name = next(name for name in names if name.casefold() not in taken)
        # With no inquiries yet, the newcomer changes no quote until it has been described.
        new = replace(self._classes[self._index], name=name, arrival_rate=0.0)
        self._classes = with_class(self._classes, new)
        self._show_class(len(self._classes) - 1)
        self.edited.emit()
        self.name.setFocus()
        self.name.selectAll()

    def _remove(self) -> None:
        question = tr(
            "Remove “{name}”? Its orders and history stay, and you can undo this.",
            name=self._classes[self._index].name,
        )
        if confirm(self, question, tr("Remove")):
            self._classes = without_class(self._classes, self._index)
            self._show_class(max(self._index - 1, 0))
            self.edited.emit()
