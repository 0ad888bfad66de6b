"""The window: the open desk, or the reason why none is."""

from PySide6.QtCore import QByteArray, QEvent, QLocale, QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow

from salesdesk.desk.clock import Clock, real_clock
from salesdesk.desk.store.location import FileLocation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import show_problem
from salesdesk.ui.common.locales import apply_locale
from salesdesk.ui.common.preferences import preferences, preferences_problem
from salesdesk.ui.common.session import LoadedDesk
from salesdesk.ui.common.theme import style_window
from salesdesk.ui.common.widgets import button, empty_state
from salesdesk.ui.shell.desks import Desks
from salesdesk.ui.shell.menus import Menus
from salesdesk.ui.shell.workspace import Workspace

_MESSAGE_MILLISECONDS = 10_000
_USUAL_SIZE = QSize(1366, 820)


class MainWindow(QMainWindow):
    def __init__(self, clock: Clock = real_clock) -> None:
        super().__init__()
        style_window(self)
        self.workspace: Workspace | None = None
        self.desks = Desks(self, clock)
        self.desks.loaded.connect(self._show_desk)
        self.desks.failed.connect(self._show_failure)
        self.desks.runner.busy_changed.connect(self._opening)
        self.setWindowTitle("salesdesk")
        self.setCentralWidget(empty_state(tr("Opening the desk…"), ""))
        self.setMenuBar(Menus(self, self.desks, None))
        self.statusBar().setSizeGripEnabled(False)
        # As high as its tallest guest, so that the page does not jump when one comes.
        self.statusBar().setMinimumHeight(self.fontMetrics().height() + 12)
        self.resize(self.screen().availableSize().boundedTo(_USUAL_SIZE))
        if isinstance(geometry := preferences().value("geometry"), QByteArray):
            self.restoreGeometry(geometry)
        elif self.height() < _USUAL_SIZE.height():
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._close_desk():
            preferences().setValue("geometry", self.saveGeometry())
            self.desks.runner.cancel()
        else:
            event.ignore()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.LocaleChange and (workspace := self.workspace):
            # A number left standing in the old format would be read back in the new one.
            workspace.remake_pages()
            self.setMenuBar(Menus(self, self.desks, workspace))

    def _close_desk(self) -> bool:
        if workspace := self.workspace:
            if not workspace.may_close():
                return False
            self.workspace = None
            workspace.session.close()
            self.statusBar().removeWidget(workspace.banners.solving)
            workspace.banners.solving.deleteLater()
        return True

    def _opening(self, busy: bool) -> None:
        self.statusBar().showMessage(tr("Opening the desk…") if busy else "")

    def _show_desk(self, loaded: LoadedDesk) -> None:
        if not self._close_desk():
            loaded.desk.close()
            return
        apply_locale(loaded.state.scenario.calendar)
        self.setLocale(QLocale())
        self.workspace = workspace = Workspace(loaded, self.desks.set_up)
        workspace.banners.machine_shop_wanted.connect(self.desks.open_machine_shop)
        workspace.banners.import_wanted.connect(workspace.import_file)
        session = workspace.session
        session.said.connect(self._say)
        session.failed.connect(self._show_failure)
        session.changed.connect(self._name_window)
        self.statusBar().addPermanentWidget(workspace.banners.solving)
        workspace.banners.warn(preferences_problem())
        self.setMenuBar(Menus(self, self.desks, workspace))
        self.setCentralWidget(workspace)
        workspace.turn_to("desk")
        self._name_window()

    def _say(self, text: str) -> None:
        self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)

    def _name_window(self) -> None:
        if self.workspace:
            self.setWindowTitle(
                " – ".join(filter(None, [self.workspace.session.scenario.name, "salesdesk"]))
            )

    def _show_failure(self, message: str) -> None:
        desks, wanted = self.desks, self.desks.wanted
        if self.workspace or wanted is None:
            show_problem(self, message)
            return
        if isinstance(wanted, FileLocation):
            mend = button(tr("Restore a backup…"), lambda: desks.restore(wanted))
        else:
            mend = button(tr("Connect…"), lambda: desks.connect_to_server(None))
        ways_on = (
            button(tr("Try again"), lambda: desks.open(wanted), "primary"),
            mend,
            button(tr("Open another desk…"), desks.choose),
            button(tr("Set up a new shop…"), desks.set_up),
        )
        self.setCentralWidget(empty_state(tr("The desk could not be opened"), message, *ways_on))
