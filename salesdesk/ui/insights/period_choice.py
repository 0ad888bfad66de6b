"""The months that Insights answers for."""

from calendar import monthrange
from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.fitting.earnings import DateRange
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import label, row
from salesdesk.ui.insights.wording import month_name


class PeriodChoice(QWidget):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.first, self.last = Choice[date | None](), Choice[date | None]()
        for choice, name in ((self.first, tr("First month")), (self.last, tr("Last month"))):
            choice.setAccessibleName(name)
            choice.setMinimumContentsLength(7)
            choice.activated.connect(self.chosen)
        self.set_months([])
        self.setLayout(row(label(tr("From")), self.first, label(tr("to")), self.last))

    @property
    def value(self) -> DateRange:
        first, last = self.first.value, self.last.value
        if first and last and last < first:
            first, last = last, first
        return DateRange(first, last and last.replace(day=monthrange(last.year, last.month)[1]))

    def set_months(self, months: Sequence[date]) -> None:
        named = [(month, month_name(month)) for month in months]
        self.first.set_options([(None, tr("the start")), *named])
        self.last.set_options([(None, tr("today")), *named])
