"""Going back to one of a SQLite desk's backups."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from salesdesk.desk.store.backups import list_backups, restore
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.formats import clock_time, long_day
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import label


class RestoreDialog(FormDialog):
    def __init__(self, parent: QWidget, desk: Path, restored: Callable[[], object]) -> None:
        super().__init__(parent, tr("Restore a backup"), tr("Restore"))
        self._desk, self._restored, self._runner = desk, restored, Runner(self)
        self._backups = list_backups(desk)
        reasons = {
            "automatic": tr("Automatic"),
            "before-upgrade": tr("Before an upgrade"),
            "before-restore": tr("Before a restore"),
        }
        self.table = Table(tr("Backups"), [tr("Made"), tr("Why")])
        made = [backup.made_at.astimezone() for backup in self._backups]
        self.table.set_rows(
            (
                f"{long_day(at.date(), year=True)}, {clock_time(at)}",
                reasons.get(backup.reason, backup.reason),
            )
            for at, backup in zip(made, self._backups, strict=True)
        )
        self.table.selectRow(0)
        self.submit_button.setEnabled(bool(self._backups))
        meaning = tr(
            "The desk goes back to how it was then. As it is now, it is kept among the backups."
        )
        none = tr("There is no backup yet. One is made every hour in which the open desk changes.")
        self.lay_out(label(meaning if self._backups else none, wrap=True), (self.table, 1))
        self.resize(560, 400)

    def submit(self) -> None:
        desk, backup = self._desk, self._backups[self.table.currentRow()].path
        self._runner.start(lambda _: restore(desk, backup), self._done, self.refuse)

    def _done(self, _: None) -> None:
        self.accept()
        self._restored()
