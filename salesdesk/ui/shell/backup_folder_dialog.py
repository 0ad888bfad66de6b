"""Naming a second folder for a SQLite desk's backups."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit, QWidget

from salesdesk.desk.automatic_backups import use_second_folder
from salesdesk.desk.clock import Clock
from salesdesk.desk.store import backups
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.widgets import button, label, row


class BackupFolderDialog(FormDialog):
    def __init__(self, parent: QWidget, desk: Path, clock: Clock) -> None:
        super().__init__(parent, tr("Second folder for backups"), tr("Save"))
        self._desk, self._clock, self._runner = desk, clock, Runner(self)
        self.folder = QLineEdit(str(backups.second_folder(desk) or ""))
        self.folder.setAccessibleName(tr("Second folder"))
        self.folder.setPlaceholderText(tr("empty for none"))
        why = tr(
            "Backups are kept beside the desk, and would be lost with its disk. Each is also "
            "copied to the folder that you name here, such as one on a server or a USB drive."
        )
        choose = button(tr("Choose…"), self._choose)
        self.lay_out(label(why, wrap=True), row((self.folder, 1), choose))
        self.resize(560, 0)

    def submit(self) -> None:
        desk, now, text = self._desk, self._clock(), self.folder.text().strip()
        folder = Path(text) if text else None
        self._runner.start(
            lambda _: use_second_folder(desk, folder, now), lambda _: self.accept(), self.refuse
        )

    def _choose(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, self.windowTitle(), self.folder.text()):
            self.folder.setText(str(Path(chosen)))
