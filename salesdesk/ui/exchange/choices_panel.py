"""What the user can say about a file, on three tabs. It holds the present `Choices`."""

from collections.abc import Sequence
from dataclasses import dataclass

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QTabWidget

from salesdesk.exchange import (
    CODE_PAGES,
    MARK_LABELS,
    ORDER_LABELS,
    Answer,
    Choices,
    DateOrder,
    DecimalMark,
    FileTable,
    FileType,
    Guesser,
    Layout,
    answered,
)
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import Part, button, column, form, holder, scrolled
from salesdesk.ui.exchange.meanings_panel import MeaningsPanel
from salesdesk.ui.exchange.rows_panel import RowsPanel
from salesdesk.ui.exchange.settings import settings_for

_FILE_TYPES: dict[FileType, str] = {
    "orders": tr("Open orders"),
    "quotes": tr("Past quotes"),
    "production": tr("A production log"),
}


@dataclass(frozen=True)
class OpenedFile:
    table: FileTable
    guesser: Guesser
    values: dict[int, list[str]]
    """As `few_values` gives them."""
    choices: Choices


class ChoicesPanel(QTabWidget):
    changed = Signal()
    refused = Signal(str)

    def __init__(self, scenario: Scenario, file_types: Sequence[FileType]) -> None:
        super().__init__()
        self.choices = Choices(Layout("orders", {}))
        self._opened: OpenedFile | None = None
        automatic = (None, tr("Automatic"))
        self.file_type = Choice([(each, _FILE_TYPES[each]) for each in file_types])
        self.sheet, self.encoding = Choice[str](), Choice(list(CODE_PAGES.items()))
        self.date_order = Choice[DateOrder | None]([automatic, *ORDER_LABELS.items()])
        self.decimal = Choice[DecimalMark | None]([automatic, *MARK_LABELS.items()])
        classes = [(each.name, each.name) for each in scenario.classes]
        self.default_class = Choice[str | None]([(None, tr("As remembered")), *classes])
        self.quote_dates = QCheckBox(tr("Quote a date for each order that has none"))
        self.working_hours = QCheckBox(tr("Between start and end, count only working hours"))
        self.forget_button = button(tr("Forget my answers"), role="link")
        self.meanings, self.rows = MeaningsPanel(), RowsPanel()
        self._lay_out(several_types=len(file_types) > 1)

        self.meanings.answered.connect(self.answer)
        self.rows.answered.connect(lambda answers: self.answer(*(Answer(*a) for a in answers)))
        for option, choice in (("date-order", self.date_order), ("decimal", self.decimal)):
            choice.activated.connect(
                lambda _, o=option, c=choice: self.answer(Answer(o, c.value or ""))
            )
        self.default_class.activated.connect(self._switched)
        for box in (self.quote_dates, self.working_hours):
            box.clicked.connect(self._switched)
            box.hide()

    def add_page(self, title: str, *parts: Part) -> int:
        return self.addTab(scrolled(holder(column(*parts, None, margin=8))), title)

    def show_file(self, opened: OpenedFile) -> None:
        self._opened, table = opened, opened.table
        self.sheet.set_options([(name, name) for name in table.sheets])
        self.sheet.show_value(table.sheet)
        self._file_form.setRowVisible(self.sheet, len(table.sheets) > 1)
        if encoding := table.guessed_encoding or opened.choices.layout.encoding:
            self.encoding.show_value(encoding)
            self._file_form.setRowVisible(self.encoding, True)
        self._adopt(opened.choices)

    def answer(self, *answers: Answer) -> None:
        if opened := self._opened:
            try:
                self._adopt(answered(self.choices, answers, opened.table, opened.guesser.scenario))
            except InputError as error:
                self.refused.emit(str(error).partition(": ")[2])

    def _lay_out(self, *, several_types: bool) -> None:
        self._file_form = form(
            (tr("The file holds"), self.file_type),
            (tr("Sheet"), self.sheet),
            (tr("Text"), self.encoding),
            (tr("Dates"), self.date_order),
            (tr("Numbers"), self.decimal),
            (tr("Class, if none"), self.default_class),
        )
        for choice in (self.file_type, self.sheet, self.encoding, self.default_class):
            choice.setMinimumContentsLength(8)
        self.add_page(tr("File"), self._file_form, self.forget_button)
        self.add_page(tr("Values"), self.meanings)
        self.add_page(tr("Rows"), self.rows)
        self._file_form.setRowVisible(self.file_type, several_types)
        for choice in (self.sheet, self.encoding):
            self._file_form.setRowVisible(choice, False)

    def _switched(self) -> None:
        self._adopt(
            replace(
                self.choices,
                default_class=self.default_class.value,
                quote_dates=self.quote_dates.isChecked(),
                working_hours=self.working_hours.isChecked(),
            )
        )

    def _adopt(self, choices: Choices) -> None:
        if (opened := self._opened) is None:
            return
        self.choices, layout, table = choices, choices.layout, opened.table
        self.file_type.show_value(layout.file_type)
        self.date_order.show_value(choices.date_order)
        self.decimal.show_value(choices.decimal)
        self.default_class.show_value(choices.default_class)
        self._file_form.setRowVisible(self.default_class, layout.file_type != "production")
        self.quote_dates.setChecked(choices.quote_dates)
        self.working_hours.setChecked(choices.working_hours)
        has = layout.columns.keys()
        self.working_hours.setVisible(
            bool(has & {"start", "start_time"} and has & {"end", "end_time"})
        )
        self.meanings.show_settings(
            settings_for(table, layout, opened.values, opened.guesser.scenario)
        )
        self.rows.show_layout(table, layout, opened.values)
        self.changed.emit()
