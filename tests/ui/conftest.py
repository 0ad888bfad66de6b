import gc

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from salesdesk.desk.sample import open_sample
from salesdesk.desk.store.location import parse_location
from salesdesk.ui.common.background import stop_all_work
from salesdesk.ui.common.session import LoadedDesk, Session
from salesdesk.ui.shell.main_window import MainWindow
from tests.ui.driving import PATIENCE, activate


@pytest.fixture(autouse=True)
def tidy(qapp, monkeypatch):
    """British formats and Berlin's clock in every test, and no thread left behind."""
    QLocale.setDefault(QLocale("en_GB"))
    monkeypatch.setattr("salesdesk.desk.sample.local_zone_name", lambda: "Europe/Berlin")
    # No process fits an on-time map, unless a test asks for one.
    monkeypatch.setattr("salesdesk.ui.common.parameters.FIT_AFTER_MILLISECONDS", 10**9)
    monkeypatch.setattr("salesdesk.ui.desk.correction_notice.CHECK_AFTER_MILLISECONDS", 10**9)
    yield
    assert stop_all_work(60), "background work outlived its test"
    qapp.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)


@pytest.fixture
def open_session(qtbot):
    """Wraps a Desk in a Session. What the shell would show in a dialog goes to `.problems`."""
    sessions = []

    def wrap(desk):
        session = Session(LoadedDesk.of(desk))
        session.problems = []
        session.failed.connect(session.problems.append)
        sessions.append(session)
        return session

    yield wrap
    for session in sessions:
        session.close()
        session.deleteLater()


@pytest.fixture
def session(open_session, clock):
    """The sample shop on a Monday morning."""
    return open_session(open_sample(clock, "rep"))


@pytest.fixture
def open_window(qtbot, clock):
    """Starts the app as `salesdesk` does, and waits until it has a desk or has said why not."""
    windows = []

    def start(desk=None):
        window = MainWindow(clock)
        windows.append(window)
        window.resize(1366, 740)
        window.show()
        window.desks.open_first(desk and parse_location(desk))
        qtbot.waitUntil(lambda: not window.desks.runner.busy, timeout=PATIENCE)
        qtbot.waitUntil(lambda: window.centralWidget().isVisible())
        activate(window)
        return window

    yield start
    for window in windows:
        window.close()
        window.deleteLater()


@pytest.fixture
def window(open_window):
    return open_window()
