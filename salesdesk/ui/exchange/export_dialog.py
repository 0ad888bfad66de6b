"""Shows an export's progress, and closes when it is written."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from salesdesk.desk.desk import Desk
from salesdesk.desk.exporting import Written
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import progress_bar
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, row

Export = Callable[[Desk, Path, Progress], Written]


class ExportDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget, export: Export, path: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Export"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self._session, desk = session, session.desk
        runner = Runner(self)
        caption = ShortLabel(tr("Writing {name}", name=path.name))
        cancel = button(tr("Cancel"), self.reject)
        self.setLayout(row((caption, 1), progress_bar(runner), cancel, spacing=12, margin=16))
        self.rejected.connect(runner.cancel)
        runner.start(lambda progress: export(desk, path, progress), self._written, self._failed)

    def _written(self, written: Written) -> None:
        self._session.said.emit(tr("Exported to {files}", files=", ".join(map(str, written))))
        self.accept()

    def _failed(self, error: SalesdeskError) -> None:
        self.reject()
        self._session.show_failure(error)
