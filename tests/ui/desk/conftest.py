import threading

import pytest

from salesdesk.desk.sample import MACHINE_SHOP, open_sample
from salesdesk.quoting.sampled import futures
from salesdesk.ui.desk.page import DeskPage
from tests.ui.driving import activate, until


@pytest.fixture
def gate(monkeypatch):
    """Clear it to hold all sampling up. Sampling on the window's thread fails the test."""
    opened, play = threading.Event(), futures.play

    def gated(*arguments, **options):
        assert threading.current_thread() is not threading.main_thread()
        assert opened.wait(120)
        return play(*arguments, **options)

    monkeypatch.setattr(futures, "play", gated)
    opened.set()
    yield opened
    opened.set()


@pytest.fixture
def open_page(qtbot, open_session, clock, gate):
    def make():
        page = DeskPage(open_session(open_sample(clock, "rep", MACHINE_SHOP)))
        qtbot.addWidget(page)
        page.form.reset()
        page.resize(1280, 690)
        page.show()
        return activate(page)

    return make


@pytest.fixture
def shop_page(open_page):
    """The Desk page of the made-up machine shop, with no inquiry."""
    page = open_page()
    until(lambda: page.board.standing and not page.alerts.isHidden(), 180)
    yield page
    assert page.session.problems == []
