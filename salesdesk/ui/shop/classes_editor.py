"""The classes of customer: add, edit and remove."""

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit

from salesdesk.model.checks import LONGEST_TEXT, MOST_CLASSES, MOST_DAYS
from salesdesk.model.customer_class import LONGEST_ANSWER_DAYS
from salesdesk.model.loads import usual_hours
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import unused_name
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.class_colours import colour_numbers, with_class, without_class
from salesdesk.ui.common.dialogs import confirm
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.formats import Formats, trimmed
from salesdesk.ui.common.icons import dot_icon
from salesdesk.ui.common.theme import series_colour
from salesdesk.ui.common.widgets import column, form, label, row, rule
from salesdesk.ui.shop.curve_editor import CurveEditor
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.field_rows import typed_name
from salesdesk.ui.shop.name_list import NameList
from salesdesk.ui.shop.order_mix import OrderMix


class ClassesEditor(Editor):
    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        self._shop, self._index = shop, 0
        self.list = NameList(CAPTIONS["classes"], self._add, self._remove)
        self.name = QLineEdit(maxLength=LONGEST_TEXT)
        self.rate = NumberField(0, 1e5, step=0.05)
        self.revenue, self.late_cost = NumberField(0, 1e10), NumberField(0, 1e10)
        self.min_on_time = NumberField(0, 99.9, suffix="%", decimals=1)
        self.win_rate = NumberField(0, 100, suffix="%", decimals=1)
        self.answer_days = NumberField(0, LONGEST_ANSWER_DAYS, decimals=1)
        self.markup = NumberField(-90, 1000, suffix="%", decimals=1)
        self.margin_share = NumberField(0, 100, suffix="%", decimals=1)
        self.margin_share.setSpecialValueText(tr("not stated"))
        self.standard = NumberField(0, MOST_DAYS, suffix=tr("days"), decimals=1)
        self.standard.setSpecialValueText(tr("not stated"))
        self.standard.setToolTip(tr("In working days. Comparisons set the desk against this."))
        self.always_quote = QCheckBox(tr("Key accounts: always give them a date"))
        self.mix, self.curve = OrderMix(), CurveEditor()
        self._left = form(
            (CAPTIONS["name"], self.name),
            (tr("Margin"), self.revenue),
            (CAPTIONS["late_cost"], self.late_cost),
            (tr("Margin as % of price"), self.margin_share),
            (tr("Quoted without the desk"), self.standard),
        )
        right = form(
            (CAPTIONS["arrival_rate"], self.rate),
            (CAPTIONS["win_rate"], self.win_rate),
            (CAPTIONS["answer_days"], self.answer_days),
            (CAPTIONS["min_on_time"], self.min_on_time),
            (tr("Markup on list prices"), self.markup),
        )
        right.addRow(self.always_quote)
        details = column(
            row((self._left, 1), (right, 1), spacing=12),
            (self.mix, 1),
            rule(),
            label(
                tr(
                    "Of those who can be won: how many order, by the lead time that they are quoted"
                ),
                "strong",
            ),
            (self.curve, 2),
        )
        self.setLayout(row(self.list.with_buttons, (details, 1), spacing=12))
        percentages = self.min_on_time, self.markup, self.margin_share, self.win_rate
        for field in (
            self.rate,
            self.revenue,
            self.late_cost,
            self.answer_days,
            self.standard,
            *percentages,
        ):
            field.valueChanged.connect(self.edited)
        for signal in (self.mix.edited, self.curve.edited, self.always_quote.clicked):
            signal.connect(self.edited)
        # A rename rewrites the history, so not at every key.
        self.name.editingFinished.connect(self.edited)
        self.list.currentRowChanged.connect(self._chosen)

    def show_scenario(self, scenario: Scenario) -> None:
        for field in (self.revenue, self.late_cost):
            field.set_currency(Formats(scenario).symbol)
        self._describe(scenario)
        self._show_class()

    def applied_to(self, scenario: Scenario) -> Scenario:
        classes = list(scenario.classes)
        classes[self._index] = replace(
            self.mix.applied_to(classes[self._index]),
            name=typed_name(self.name),
            arrival_rate=self.rate.exact(),
            revenue=self.revenue.exact(),
            late_cost=self.late_cost.exact(),
            acceptance=self.curve.curve(),
            min_on_time=round(self.min_on_time.exact() / 100, 12),
            markup=round(self.markup.exact() / 100, 12),
            margin_share=round(self.margin_share.exact() / 100, 12) or None,
            win_rate=round(self.win_rate.exact() / 100, 12),
            answer_days=self.answer_days.exact(),
            standard_lead_time=self.standard.exact() or None,
            always_quote=self.always_quote.isChecked(),
        )
        changed = replace(scenario, classes=tuple(classes))
        self._describe(changed)
        self.mix.follow_hours(changed, classes[self._index])
        return changed

    def _describe(self, scenario: Scenario) -> None:
        self._shop, names = scenario, [each.name for each in scenario.classes]
        self._index = self.list.show_names(names, MOST_CLASSES)
        for index, number in enumerate(colour_numbers(scenario.classes)):
            self.list.item(index).setIcon(dot_icon(series_colour(number)))
        if isinstance(caption := self._left.labelForField(self.revenue), QLabel):
            hours = trimmed(usual_hours(scenario, names[self._index]), 1)
            caption.setText(tr("Margin on {hours} hours", hours=hours))

    def _chosen(self, index: int) -> None:
        if index >= 0:
            self._index = index
            self._show_class()
            # What was wrong in the class just left has been dropped, and so must its message be.
            self.edited.emit()

    def _show_class(self) -> None:
        classes = self._shop.classes
        shown = classes[self._index]
        self.name.setText(shown.name)
        self.rate.show_value(shown.arrival_rate)
        self.revenue.show_value(shown.revenue)
        self.late_cost.show_value(shown.late_cost)
        self.min_on_time.show_value(100 * shown.min_on_time)
        self.markup.show_value(100 * shown.markup)
        self.margin_share.show_value(100 * (shown.margin_share or 0.0))
        self.win_rate.show_value(100 * shown.win_rate)
        self.answer_days.show_value(shown.answer_days)
        self.standard.show_value(shown.standard_lead_time or 0.0)
        self.always_quote.setChecked(shown.always_quote)
        self.mix.show_class(self._shop, shown)
        others = [each.acceptance for each in classes if each is not shown]
        self.curve.show_curve(shown.acceptance, colour_numbers(classes)[self._index], others)

    def _add(self) -> None:
        index, name = self._index, unused_name(tr("Class {n}"), self._shop.classes)

        def added(shop: Scenario) -> Scenario:
            # With no inquiries yet, the newcomer changes no quote until it has been described.
            new = replace(shop.classes[index], name=name, arrival_rate=0.0)
            return replace(shop, classes=tuple(with_class(shop.classes, new)))

        self.ask_for(added)
        self.list.setCurrentRow(self.list.count() - 1)
        self.name.setFocus()
        self.name.selectAll()

    def _remove(self) -> None:
        index = self._index
        question = tr(
            "Remove “{name}”? Its orders and history stay, and you can undo this.",
            name=self._shop.classes[index].name,
        )
        if confirm(self, question, tr("Remove")):
            self.ask_for(lambda s: replace(s, classes=tuple(without_class(s.classes, index))))
