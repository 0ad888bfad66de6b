"""The import's choices other than the columns."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from salesdesk.exchange.columns.mapping import Layout
from salesdesk.exchange.plans.plan import Plan
from salesdesk.exchange.rows.reading import Choices
from salesdesk.exchange.values.dates import DateOrder
from salesdesk.exchange.values.numbers import DecimalMark
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import column, form, holder, row


class Options(QWidget):
    changed = Signal()

    def __init__(self, scenario: Scenario) -> None:
        super().__init__()
        automatic = (None, tr("Automatic"))
        self.date_order: Choice[DateOrder | None] = Choice(
            [
                automatic,
                ("dmy", tr("Day first")),
                ("mdy", tr("Month first")),
                ("ymd", tr("Year first")),
            ]
        )
        self.decimal: Choice[DecimalMark | None] = Choice(
            [automatic, ("point", "1,234.5"), ("comma", "1.234,5")]
        )
        self.default_class: Choice[str | None] = Choice(
            [(None, tr("As remembered")), *((each.name, each.name) for each in scenario.classes)]
        )
        self.default_class.setMinimumContentsLength(13)
        self.quote_dates = QCheckBox(tr("Quote a date for each order that has none"))
        self.working_hours = QCheckBox(tr("Between start and end, count only working hours"))
        self._class_row = holder(form((tr("Class, if none is named"), self.default_class)))
        formats = form((tr("Dates"), self.date_order)), form((tr("Numbers"), self.decimal))
        self.setLayout(
            column(
                row(*formats, self._class_row, None, spacing=16),
                self.quote_dates,
                self.working_hours,
            )
        )
        for choice in (self.date_order, self.decimal, self.default_class):
            choice.currentIndexChanged.connect(self.changed)
        for box in (self.quote_dates, self.working_hours):
            box.toggled.connect(self.changed)
            box.hide()

    def choices(self, layout: Layout) -> Choices:
        return Choices(
            layout,
            self.date_order.value,
            self.decimal.value,
            self.default_class.value,
            self.quote_dates.isChecked(),
            self.working_hours.isChecked(),
        )

    def suit(self, layout: Layout, plan: Plan[Any] | None) -> None:
        """Offer only what bears on this file."""
        self._class_row.setVisible(layout.file_type != "production")
        self.quote_dates.setVisible(bool(plan and plan.undated))
        self.working_hours.setVisible({"start", "end"} <= layout.columns.keys())
