"""The least rush fee, and how the shop quotes without the desk. The wizard asks these too."""

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.scenario import QuotingHabit, Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.formats import Formats


class TermsFields(QObject):
    """Put `rows` in a form."""

    edited = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rush_fee = NumberField(0, 1e10, decimals=2, step=10)
        self.quotes_today: Choice[QuotingHabit | None] = Choice(
            [
                (None, tr("Not stated")),
                ("standard", tr("One fixed lead time for everyone")),
                ("by_class", tr("A lead time for each class of customer")),
                ("loading", tr("The date from the ERP's finite loading")),
            ]
        )
        self.standard = NumberField(0, MOST_DAYS, suffix=tr("working days"))
        self.standard.setSpecialValueText(tr("none"))
        self.rows: list[tuple[str, QWidget]] = [
            (CAPTIONS["min_rush_fee"], self.rush_fee),
            (tr("Without the desk you quote"), self.quotes_today),
            (tr("Your standard lead time, if any"), self.standard),
        ]
        self.note = tr(
            "Where a faster date costs extra, the desk asks at least that fee. Your way of "
            "quoting without the desk is used only in reports, as the first comparison. "
            "Each class can state its own lead time, under Classes."
        )
        for signal in (
            self.rush_fee.valueChanged,
            self.quotes_today.activated,
            self.standard.valueChanged,
        ):
            signal.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        self.rush_fee.set_currency(Formats(scenario).symbol)
        self.rush_fee.show_value(scenario.min_rush_fee)
        self.quotes_today.show_value(scenario.quotes_today)
        self.standard.show_value(scenario.standard_lead_time or 0.0)

    def applied_to(self, scenario: Scenario) -> Scenario:
        return replace(
            scenario,
            min_rush_fee=self.rush_fee.exact(),
            quotes_today=self.quotes_today.value,
            standard_lead_time=self.standard.exact() or None,
        )
