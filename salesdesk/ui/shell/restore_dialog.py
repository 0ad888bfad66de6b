"""Going back to one of a SQLite desk's backups."""

import threading
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from salesdesk.desk.check import passes
from salesdesk.desk.restore import restore
from salesdesk.desk.store import backups
from salesdesk.desk.store.backups import Backup
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner, SerialQueue
from salesdesk.ui.common.dialogs import FormDialog, choose_file
from salesdesk.ui.common.formats import clock_time, long_day
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, label, row


class RestoreDialog(FormDialog):
    def __init__(self, parent: QWidget, desk: Path, restored: Callable[[], object]) -> None:
        super().__init__(parent, tr("Restore a backup"), tr("Restore"))
        self._desk, self._restored = desk, restored
        self._backups: list[Backup] = []
        self._submitted_early = False
        # Not a Runner: a restore that is cancelled must still report, as it may have just made it.
        self._restoring, self._cancelled = SerialQueue(self), threading.Event()
        self.advice = label(tr("Looking for the latest backup that passes its check…"), wrap=True)
        self.table = Table(tr("Backups"), [tr("Made"), tr("Why"), tr("Where"), tr("Check")])
        self._other = button(tr("Use another file…"), self._choose_other, "link")
        self.lay_out(self.advice, (self.table, 1), row(self._other, None))
        self.resize(720, 420)
        self._checker = Runner(self)
        self._checker.start(lambda progress: _checked(desk, progress), self._list, self.refuse)

    def submit(self) -> None:
        if self._checker.busy:
            self._submitted_early = True
        elif self.table.currentRow() < 0:
            raise SalesdeskError(tr("Choose a backup."))
        else:
            self._restore(self._backups[self.table.currentRow()].path)

    def reject(self) -> None:
        if self._restoring.busy:
            self._cancelled.set()
        else:
            self._checker.cancel()
            super().reject()

    def _list(self, checked: list[tuple[Backup, bool | None]]) -> None:
        self._backups = [backup for backup, _ in checked]
        self.table.set_rows(self._cells(backup, sound) for backup, sound in checked)
        offered = next((index for index, (_, sound) in enumerate(checked) if sound), None)
        if offered is not None:
            self.table.selectRow(offered)
            advice = tr(
                "The latest backup that passes its check is selected. The desk goes back to how "
                "it was then. As it is now, it is kept among the backups."
            )
        elif checked:
            advice = tr("None of the backups passes its check.")
        else:
            advice = tr("There is no backup yet. One is made every hour in which the desk changes.")
        self.advice.setText(advice)
        self.submit_button.setEnabled(offered is not None)
        if self._submitted_early and offered is not None:
            self.submit()

    def _cells(self, backup: Backup, sound: bool | None) -> list[str]:
        reasons = {
            "automatic": tr("Automatic"),
            "before-upgrade": tr("Before an upgrade"),
            "before-restore": tr("Before a restore"),
        }
        at = backup.made_at.astimezone()
        beside = backup.path.parent == backups.backup_folder(self._desk)
        return [
            f"{long_day(at.date(), year=True)}, {clock_time(at)}",
            reasons.get(backup.reason, backup.reason),
            tr("Beside the desk") if beside else tr("Second folder"),
            {True: tr("Passes"), False: tr("Damaged"), None: ""}[sound],
        ]

    def _choose_other(self) -> None:
        file_types = tr("Desks (*.desk);;All files (*)")
        if path := choose_file(self, tr("Choose a backup"), file_types):
            self._restore(path)

    def _restore(self, backup: Path) -> None:
        desk, cancelled = self._desk, self._cancelled

        def watch(share: float) -> None:
            if cancelled.is_set():
                raise SalesdeskError(tr("The restore was cancelled."))

        self._checker.cancel()
        self.submit_button.setEnabled(False)
        self._other.setEnabled(False)
        self.problem.say(tr("Restoring…"))
        self._restoring.add(lambda: restore(desk, backup, watch), self._done, self._failed)

    def _done(self, _: None) -> None:
        self.accept()
        self._restored()

    def _failed(self, error: SalesdeskError) -> None:
        self._other.setEnabled(True)
        if self._cancelled.is_set():
            self.reject()
        else:
            self.refuse(error)


def _checked(desk: Path, progress: Progress) -> list[tuple[Backup, bool | None]]:
    """Checks as far as the first that passes. Any other is checked when it is restored."""
    checked: list[tuple[Backup, bool | None]] = []
    for backup in backups.list_backups(desk):
        offered = any(sound for _, sound in checked)
        checked.append((backup, None if offered else passes(backup, progress)))
    return checked
