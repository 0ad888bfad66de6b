"""Using the window as a person does: through the keyboard, the mouse and what is on show."""

import time

from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel

from salesdesk.ui.shop.steps_editor import StepsEditor

# Milliseconds. Long, because it only ever passes in full when a test fails.
PATIENCE = 30_000
AWKWARD = "<b>A&B</b>'; --"


def until(condition, seconds=PATIENCE / 1000):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.001)
    return found


def activate(window):
    window.activateWindow()
    until(window.isActiveWindow)
    return window


def dialog(kind):
    """The open dialog of this class, once it is there with all its steps."""

    def is_ready(window):
        editors = (each for each in window.findChildren(StepsEditor) if each.isVisible())
        return window.isVisible() and all(e.rows or e.show_button.isVisible() for e in editors)

    def found():
        windows = QApplication.topLevelWidgets()
        return next((w for w in windows if isinstance(w, kind) and is_ready(w)), None)

    return activate(until(found))


def press(*sequences):
    for keys in sequences:
        QTest.keySequence(
            QApplication.focusWidget() or QApplication.activeWindow(), QKeySequence(keys)
        )


def type_into(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)


def click(parent, caption):
    [button] = [
        b
        for b in parent.findChildren(QAbstractButton)
        if b.isVisible() and b.text().replace("&", "").startswith(caption)
    ]
    assert button.isEnabled()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def choose(window, caption):
    """From the menus."""
    [action] = [a for a in window.findChildren(QAction) if a.text().startswith(caption)]
    assert action.isEnabled()
    action.trigger()


def pick(box, caption):
    box.setCurrentIndex(box.findText(caption, Qt.MatchFlag.MatchContains))
    assert box.currentIndex() >= 0
    box.activated.emit(box.currentIndex())


def click_plot(plot, x):
    QApplication.processEvents()
    view = plot.getPlotItem().getViewBox()
    spot = plot.mapFromScene(view.mapViewToScene(QPointF(x, sum(view.viewRange()[1]) / 2)))
    QTest.mouseClick(plot.viewport(), Qt.MouseButton.LeftButton, pos=spot)


def shown_text(parent):
    return "\n".join(label.text() for label in parent.findChildren(QLabel) if label.isVisible())


def settle(window):
    session = window.workspace.session
    until(lambda: not session.writing and not session.parameters.busy)
    return session


def type_on(text):
    """Into whatever has the focus. A tab moves on."""
    for number, part in enumerate(text.split("\t")):
        if number:
            press("Tab")
        # The first letter may open a cell's field.
        for letter in part:
            QTest.keyClicks(QApplication.focusWidget(), letter)


def at_rest(page):
    """The Desk page's book, once all that was typed has been stored and answered."""
    until(lambda: not (page.session.writing or page.board.busy or page.form.customer.busy))
    return page.session.state.book
