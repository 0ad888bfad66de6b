from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from salesdesk.ui.exchange.import_dialog import ImportDialog
from tests.exchange.files import empty_desk
from tests.ui.driving import PATIENCE


def drop(window, data):
    """As the window system delivers it, so Qt has to find the widget. Gives whether it took it."""
    how = (
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    enter = QDragEnterEvent(QPointF(30, 400), *how)
    QApplication.sendEvent(window.windowHandle(), enter)
    if enter.isAccepted():
        QApplication.sendEvent(window.windowHandle(), QDropEvent(QPointF(30, 400), *how))
    return enter.isAccepted()


def test_a_dropped_file_is_previewed_and_imported(qtbot, open_window, where, clock, tmp_path):
    path = tmp_path / "Aufträge #1 100%.csv"
    path.write_text("Ref,Customer,Due\nA,Acme,2027-02-01")
    with empty_desk(where, clock) as desk:
        window = open_window(where)
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        assert drop(window, data)
        qtbot.waitUntil(lambda: window.findChild(ImportDialog) is not None)
        dialog = window.findChild(ImportDialog)
        qtbot.waitUntil(dialog.import_button.isEnabled, timeout=PATIENCE)
        assert desk.state().book.orders == ()
        with qtbot.waitSignal(dialog.accepted, timeout=PATIENCE):
            dialog.import_button.click()
        assert [order.inquiry.customer for order in desk.state().book.orders] == ["Acme"]


def test_dragged_text_is_not_taken_for_a_file(window):
    data = QMimeData()
    data.setText("orders.csv")
    assert not drop(window, data)
