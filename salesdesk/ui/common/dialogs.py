"""Messages, questions, file choosers, and the bases of all dialogs."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QPushButton, QWidget

from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.files import safe_name
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import in_plain_words
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.preferences import preferences, preferred_text
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.theme import style_window
from salesdesk.ui.common.widgets import Part, button, column, row

# The window manager's border and title bar, whose size is not known until a window is shown.
_FRAME = QSize(8, 32)


def show_problem(parent: QWidget | None, message: object) -> None:
    """Returns at once; the dialog stays until it is closed."""
    box = _message_box(parent, QMessageBox.Icon.Warning, str(message))
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def question_box(
    parent: QWidget, question: str, yes: str, no: str = ""
) -> tuple[QMessageBox, QPushButton]:
    """The box, not yet shown, and the button that agrees. Enter chooses the other."""
    box = _message_box(parent, QMessageBox.Icon.Question, question)
    agree = box.addButton(yes, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(no or tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    return box, agree


def confirm(parent: QWidget, question: str, yes: str, no: str = "") -> bool:
    box, agree = question_box(parent, question, yes, no)
    box.exec()
    box.deleteLater()
    return box.clickedButton() is agree


def choose_file(
    parent: QWidget, title: str, file_types: str, folder: Path | None = None
) -> Path | None:
    """`file_types` is a filter such as "Scenarios (*.toml)"."""
    start = str(folder or _last_folder())
    return _remembered(QFileDialog.getOpenFileName(parent, title, start, file_types)[0])


def choose_folder(parent: QWidget, title: str) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, title, _last_folder())
    return Path(chosen) if chosen else None


def choose_save_path(parent: QWidget, title: str, name: str, file_types: str) -> Path | None:
    """Suggests `name`. Without a suffix, the answer gets that of the chosen type."""
    start = Path(_last_folder(), safe_name(name))
    chosen, file_type = QFileDialog.getSaveFileName(parent, title, str(start), file_types)
    path = _remembered(chosen)
    if path is None or path.suffix:
        return path
    suffix = re.search(r"\*(\.\w+)", file_type)
    path = path.with_suffix(suffix[1] if suffix else start.suffix)
    question = tr("{name} exists already. Replace it?", name=path.name)
    return None if path.exists() and not confirm(parent, question, tr("Replace")) else path


def room_on_screen(window: QWidget) -> QSize:
    return window.screen().availableSize() - _FRAME


class Dialog(QDialog):
    """Never opens larger than the screen. Its content scrolls, and its buttons stay in view."""

    def __init__(self, parent: QWidget | None, title: str) -> None:
        super().__init__(parent)
        if parent is None:
            style_window(self)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._body: ScrollIfNeeded | None = None
        self._fitted_to = QSize()
        """What the content last asked for. Until that changes, the user may make it smaller."""

    def set_content(self, *parts: Part, foot: Sequence[Part], margin: int = 16) -> None:
        self._body = ScrollIfNeeded(*parts, spacing=10, parent=self)
        self._body.parts_changed.connect(self._make_room, Qt.ConnectionType.QueuedConnection)
        self.setLayout(column((self._body, 1), *foot, spacing=10, margin=margin))

    def setVisible(self, visible: bool) -> None:
        # Before Qt centres it on its parent.
        if visible and self.isWindow() and not self.isVisible():
            self._fit_screen()
        super().setVisible(visible)

    def _make_room(self) -> None:
        """Text that is filled in after opening should not bring a scroll bar."""
        if self._body and self.isVisible() and self._body.sizeHint() != self._fitted_to:
            self._fitted_to = self._body.sizeHint()
            if self._body.verticalScrollBar().maximum():
                self._fit_screen()

    def _fit_screen(self) -> None:
        self.ensurePolished()
        if not self.testAttribute(Qt.WidgetAttribute.WA_Resized):
            self.resize(self.sizeHint())
        if self._body and (layout := self.layout()):
            layout.activate()
            layout.setGeometry(self.rect())
            self._fitted_to = self._body.sizeHint()
            self.resize(self.size() + self._body.shortfall())
        room = room_on_screen(self)
        self.setMinimumWidth(min(self.minimumWidth(), room.width()))
        self.resize(self.size().boundedTo(room))


class FormDialog(Dialog):
    """Stays open on a problem, with what was typed. Subclasses call `lay_out` and have `submit`."""

    def __init__(self, parent: QWidget | None, title: str, verb: str) -> None:
        super().__init__(parent, title)
        self.setMinimumWidth(440)
        self.problem = Notice()
        self.submit_button = button(verb, self._try_submit, "primary")
        self.submit_button.setDefault(True)

    def lay_out(self, *parts: Part) -> None:
        self.buttons = row(None, button(tr("Cancel"), self.reject), self.submit_button)
        self.set_content(*parts, foot=(self.problem, self.buttons))

    def submit(self) -> None:
        """End with `accept` or `refuse`, now or when background work is done. May raise."""
        raise NotImplementedError

    def refuse(self, error: SalesdeskError) -> None:
        self.problem.say(
            in_plain_words(error) if isinstance(error, InputError) else str(error), alarm=True
        )
        self.submit_button.setEnabled(True)
        if self.isVisible():
            self._fit_screen()

    def _try_submit(self) -> None:
        self.problem.say(None)
        # A disabled button would pass the focus on to the first field.
        if self.submit_button.hasFocus():
            self.setFocus()
        self.submit_button.setEnabled(False)
        try:
            self.submit()
        except SalesdeskError as error:
            self.refuse(error)


class ReadingDialog(Dialog):
    """Something to look at, and Close."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title)
        self.resize(760, 540)

    def lay_out(self, content: QWidget, *buttons: QWidget) -> None:
        foot = row(None, button(tr("Close"), self.reject), *buttons)
        self.set_content((content, 1), foot=[foot])


def _message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "salesdesk", text, parent=parent)
    if parent is None:
        style_window(box)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _last_folder() -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return preferred_text("folder", documents)


def _remembered(chosen: str) -> Path | None:
    if not chosen:
        return None
    preferences().setValue("folder", str(Path(chosen).parent))
    return Path(chosen)
