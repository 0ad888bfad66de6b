"""The import dialog for a linked file: what it would change, and how the desk follows it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from salesdesk.desk.importing.actions import preview_import
from salesdesk.desk.link import guards
from salesdesk.desk.link.following import apply_link, make_link
from salesdesk.desk.link.settings import (
    FileVersion,
    Link,
    LinkOptions,
    read_applied,
    read_link,
    unlink,
)
from salesdesk.exchange import Choices, FileTable, Guesser, ImportPlan, table_from
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.dialogs import choose_save_path
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button, label, row
from salesdesk.ui.exchange.import_dialog import ImportDialog, Opener, Planner, Store


@dataclass
class _Found:
    """Filled in by the worker that opens the file."""

    link: Link | None = None
    applied: FileVersion | None = None
    version: FileVersion | None = None


class LinkDialog(ImportDialog):
    file_types = ("orders",)

    def __init__(self, session: Session, parent: QWidget, path: Path) -> None:
        self._path, self._found, self._options_shown = path, _Found(), False
        super().__init__(session, parent, path)
        self.setWindowTitle(tr("Stay in step with {name}", name=path.name))
        self.import_button.setText(tr("Link and apply"))
        self.complete = QCheckBox(tr("The file lists all open orders"))
        self.automatic = QCheckBox(tr("Apply changes without asking"))
        self.dates = QLineEdit(placeholderText=tr("No file"))
        self.dates.setAccessibleName(tr("File of promised and forecast dates"))
        self.unlink_button = button(tr("Remove the link"), self._unlink, "link")
        page = self.panel.add_page(
            tr("Link"),
            self.complete,
            label(tr("Orders that go missing from it are then finished."), "muted", wrap=True),
            self.automatic,
            label(tr("Write promised and forecast dates for the ERP to:"), wrap=True),
            row((self.dates, 1), button(tr("Choose…"), self._choose_dates)),
            self.unlink_button,
        )
        self.panel.setCurrentIndex(page)
        self.complete.clicked.connect(self.check)

    def opener(self, sheet: str | None, encoding: str | None, *, forget: bool) -> Opener:
        desk, path = self._session.desk, self._path
        self._found = found = _Found()

        def work(guesser: Guesser, progress: Progress) -> tuple[FileTable, Choices]:
            found.link = link = desk.read(read_link)
            snapshot = guards.take_snapshot(path)
            table = table_from(snapshot.data, str(path), guesser, sheet, encoding, progress)
            found.version = snapshot.version(table)
            if link and link.path == str(path.absolute()):
                found.applied = desk.read(read_applied)
            alike = link and link.signature == table.signature and not forget
            return table, link.choices if link and alike else Choices(guesser.layout(table))

        return work

    def planner(self) -> Planner:
        self._show_options()
        desk, scope = self._session.desk, self._options().scope
        return lambda reading, progress: preview_import(desk, reading, progress, scope)

    def store(self, plan: ImportPlan[Any]) -> Store:
        desk, version = self._session.desk, self._found.version
        assert self.opened and version
        link = make_link(self._path, self.opened.table, plan.reading, self._options())
        return lambda edit, progress: apply_link(edit, desk, link, version, plan, progress)

    def show_plan(self, plan: ImportPlan[Any] | None) -> None:
        super().show_plan(plan)
        self._show_options()
        if not (plan and self.opened and self._found.version):
            return
        self.import_button.setEnabled(not plan.unanswered)
        self.import_button.setText(tr("Apply") if self._found.applied else tr("Link and apply"))
        self.import_button.setDefault(True)
        try:
            guards.check_whole(self.opened.table, self._found.version, self._found.applied)
            guards.check_plan(
                plan, sum(o.status == "open" for o in self._session.state.book.orders)
            )
        except guards.SuspiciousFile as doubt:
            self.say_problem(doubt)
            self.import_button.setText(tr("Apply anyway"))
            self.import_button.setDefault(False)

    def _show_options(self) -> None:
        link = self._found.link
        self.unlink_button.setVisible(link is not None)
        if link and not self._options_shown:
            self._options_shown = True
            self.complete.setChecked(link.options.complete)
            self.automatic.setChecked(link.options.automatic)
            self.dates.setText(link.options.dates_path)

    def _options(self) -> LinkOptions:
        return LinkOptions(
            complete=self.complete.isChecked(),
            automatic=self.automatic.isChecked(),
            dates_path=self.dates.text().strip(),
        )

    def _choose_dates(self) -> None:
        types = tr("CSV (*.csv);;Excel workbook (*.xlsx)")
        if path := choose_save_path(self, tr("Dates for the ERP"), tr("dates.csv"), types):
            self.dates.setText(str(path))

    def _unlink(self) -> None:
        self._session.act(unlink)
        self.reject()
