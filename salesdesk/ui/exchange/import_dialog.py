"""The import dialog: what the file holds, how it is read, and a live preview of the result."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from salesdesk.desk.importing import counted, preview_import, read_guesser
from salesdesk.exchange.columns.fields import FIELDS, FileType
from salesdesk.exchange.columns.mapping import Guesser, Layout
from salesdesk.exchange.plans.plan import Plan
from salesdesk.exchange.rows.column_values import Ambiguous
from salesdesk.exchange.rows.reading import read_entries
from salesdesk.exchange.tables.encodings import CODE_PAGES
from salesdesk.exchange.tables.sources import open_table
from salesdesk.exchange.tables.table import Table
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress, part_of
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.notices import Notice, progress_bar
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, card, column, form, label, row, scrolled
from salesdesk.ui.exchange.mapping_panel import MappingPanel
from salesdesk.ui.exchange.options import Options
from salesdesk.ui.exchange.preview import Preview
from salesdesk.ui.exchange.storing import StoringBar

_FILE_TYPES: list[tuple[FileType, str]] = [
    ("orders", tr("Open orders")),
    ("quotes", tr("Past quotes")),
    ("production", tr("A production log")),
]
_ASK = {
    "date_order": tr("Choose which under Dates."),
    "decimal": tr("Choose which under Numbers."),
}


class ImportDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget, source: Path | str) -> None:
        super().__init__(parent)
        self._session, self._source = session, source
        self._table: Table | None = None
        self.plan: Plan[Any] | None = None
        name = source.name if isinstance(source, Path) else tr("Pasted text")
        self.setWindowTitle(tr("Import: {name}", name=name))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(1180, 660)

        self.runner = Runner(self, debounce_ms=30)
        self.file_type, self.sheet = Choice(_FILE_TYPES), Choice[str]()
        self.encoding = Choice(list(CODE_PAGES.items()))
        self.mapping, self.options = MappingPanel(), Options(session.scenario)
        self.problem, self.notes, self.preview = Notice(), Notice(), Preview()
        self.summary, self.storing = ShortLabel(), StoringBar(session)
        self.import_button = button(tr("Import"), self._import, "primary")
        self.import_button.setDefault(True)
        self._lay_out()

        self.file_type.activated.connect(self._file_type_chosen)
        self.sheet.activated.connect(lambda: self._open(sheet=self.sheet.value))
        self.encoding.activated.connect(lambda: self._open(encoding=self.encoding.value))
        self.mapping.changed.connect(self._preview)
        self.options.changed.connect(self._preview)
        self.finished.connect(self.runner.cancel)
        self._open()

    def reject(self) -> None:
        if self.storing.busy:
            self.storing.stop()
        else:
            super().reject()

    def _lay_out(self) -> None:
        self._file_form = form(
            (tr("The file holds"), self.file_type),
            (tr("Sheet"), self.sheet),
            (tr("Text"), self.encoding),
        )
        for choice in (self.sheet, self.encoding):
            self._file_form.setRowVisible(choice, False)
        self._left = card(
            self._file_form, label(tr("Columns"), "strong"), (scrolled(self.mapping), 1)
        )
        self._left.setFixedWidth(380)
        right = card(self.options, self.problem, self.notes, (self.preview, 1))
        working = progress_bar(self.runner)
        self.runner.busy_changed.connect(working.setVisible)
        cancel = button(tr("Cancel"), self.reject)
        buttons = row((self.summary, 1), working, self.storing, cancel, self.import_button)
        self.setLayout(column((row(self._left, (right, 1)), 1), buttons, spacing=10, margin=12))

    def _open(self, sheet: str | None = None, encoding: str | None = None) -> None:
        desk, source = self._session.desk, self._source

        def work(progress: Progress) -> tuple[Table, Guesser, Layout]:
            guesser = desk.read(read_guesser, list(FIELDS))
            table = open_table(source, guesser, sheet, encoding, progress)
            return table, guesser, guesser.layout(table)

        self._table = None
        self._wait(tr("Reading…"))
        self.runner.start(work, lambda opened: self._opened(*opened), self._refused)

    def _opened(self, table: Table, guesser: Guesser, layout: Layout) -> None:
        self._table, self._guesser = table, guesser
        self.file_type.show_value(layout.file_type)
        self.sheet.set_options([(name, name) for name in table.sheets])
        self.sheet.show_value(table.sheet)
        self._file_form.setRowVisible(self.sheet, len(table.sheets) > 1)
        if table.guessed_encoding:
            self.encoding.show_value(table.guessed_encoding)
            self._file_form.setRowVisible(self.encoding, True)
        self.preview.show_table(table)
        self._map(table, layout)

    def _file_type_chosen(self) -> None:
        if table := self._table:
            self._map(
                table, replace(self._guesser, file_types=[self.file_type.value]).layout(table)
            )

    def _map(self, table: Table, layout: Layout) -> None:
        self.mapping.show_mapping(table, layout, after=self.encoding)
        self._preview()

    def _preview(self) -> None:
        if (table := self._table) is None:
            return
        desk, choices = self._session.desk, self.options.choices(self.mapping.mapping)

        def work(progress: Progress) -> Plan[Any]:
            reading = read_entries(table, choices, part_of(progress, 0, 0.5))
            return preview_import(desk, reading, part_of(progress, 0.5, 1))

        self._wait(tr("Checking…"))
        self.runner.start(work, self._show, self._refused)

    def _wait(self, doing: str) -> None:
        self.import_button.setEnabled(False)
        self.summary.setText(doing)

    def _show(self, plan: Plan[Any] | None) -> None:
        self.plan = plan
        self.problem.say(None)
        self.notes.say("\n".join(plan.notes) if plan else None)
        self.options.suit(self.mapping.mapping, plan)
        self.preview.show_plan(plan, self._session.formats)
        self.summary.setText(_summary(plan) if plan else "")
        self.import_button.setEnabled(bool(plan and plan.changes))

    def _refused(self, error: SalesdeskError) -> None:
        self._show(None)
        message = str(error)
        if isinstance(self._source, Path):
            message = message.replace(str(self._source), self._source.name)
        if isinstance(error, Ambiguous):
            message += f" {_ASK[error.about]}"
            getattr(self.options, error.about).setFocus()
        self.problem.say(message, alarm=True)

    def _import(self) -> None:
        if self.plan:
            self._wait(tr("Importing…"))
            self._set_editable(False)
            self.storing.start(self.plan.reading, self._imported, self._not_imported)

    def _imported(self, plan: Plan[Any]) -> None:
        self._session.said.emit(tr("Imported. {summary}", summary=_summary(plan)))
        self.accept()

    def _not_imported(self, error: SalesdeskError) -> None:
        self._set_editable(True)
        self._show(self.plan)
        self.problem.say(str(error), alarm=True)

    def _set_editable(self, editable: bool) -> None:
        self._left.setEnabled(editable)
        self.options.setEnabled(editable)


def _summary(plan: Plan[Any]) -> str:
    parts = [
        text.format(count=number(count))
        for count, text in (
            (plan.count("new"), tr("{count} new")),
            (plan.count("updated"), tr("{count} updated")),
            (plan.count("unchanged"), tr("{count} on the desk already")),
            (len(plan.closed), tr("{count} leaving the book")),
        )
        if count
    ]
    if left := len(plan.skipped):
        parts.append(trn("{count} row left out", "{count} rows left out", left, count=number(left)))
    read = counted(plan.reading.file_type, len(plan.reading.entries), number)
    return tr("Read {what}: {parts}.", what=read, parts=", ".join(parts) or tr("nothing to import"))
