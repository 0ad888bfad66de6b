import re
from dataclasses import replace as changed

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMessageBox, QProgressDialog, QWidget

from salesdesk.demonstration.comparison import compare_years
from salesdesk.desk.desk import Desk
from salesdesk.fitting.made_up import made_up_history
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.scenario_file import load_bundled
from salesdesk.quoting.advice import Advice
from salesdesk.support.errors import StoreError
from salesdesk.ui.common import dialogs
from salesdesk.ui.presentation.actions import export_report, present
from salesdesk.ui.presentation.exhibits import InquiryExhibit
from salesdesk.ui.presentation.report import write_report
from salesdesk.ui.presentation.story import Story
from tests.shops import situation_of, solved, with_classes
from tests.simulation.brief import SAW_AND_MILL, shorten_searches

Key = Qt.Key


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    shorten_searches(monkeypatch)


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def presented(qtbot, parent):
    def show(session):
        window = present(session, parent)
        qtbot.waitUntil(lambda: "Esc" in window.status, timeout=120_000)
        return window

    return show


def walk_through(qtbot, window):
    """Each slide's picture, by its place."""
    pictures = {}
    for _ in range(10):
        # The bits do not keep their image alive.
        image = window.grab().toImage()
        pictures[window.place] = bytes(image.constBits())
        qtbot.keyClick(window, Key.Key_Right)
    return pictures


def test_the_arrow_keys_step_through_it_and_the_desk_is_unchanged(qtbot, session, presented):
    before = session.desk.state()
    window = presented(session)
    assert window.isFullScreen()
    assert len(set(walk_through(qtbot, window).values())) == 8
    gain = window.story.comparison.gain.mean
    assert (
        window.slides[4].title == f"Simulated, the desk earns €{round(gain, -3):,.0f} a year more"
    )

    qtbot.keyClick(window, Key.Key_Home)
    for _ in range(2):
        qtbot.keyClick(window, Key.Key_Right)
    best = window.exhibit.offer
    assert len(window.exhibit.timeline.rows) == 8
    qtbot.waitUntil(lambda: window.exhibit.timeline.verticalScrollBar().maximum() == 0)
    qtbot.keyClick(window, Key.Key_Down)
    assert window.exhibit.offer.lead_time == pytest.approx(best.lead_time + 1)
    qtbot.keyClick(window, Key.Key_Right)
    asked = window.exhibit.terms.surcharge
    assert window.exhibit.verdict.text().startswith("Ask €")
    qtbot.keyClick(window, Key.Key_Up)
    assert window.exhibit.terms.surcharge > asked

    plot, deadline = window.exhibit.plot, window.exhibit.terms.deadline
    spot = plot.mapTo(window.exhibit, QPoint(plot.width() - 30, plot.height() // 2))
    spot = window.mapFromScene(window.exhibit.graphicsProxyWidget().mapToScene(spot))
    qtbot.mouseClick(window.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert window.exhibit.terms.deadline > deadline

    qtbot.keyClick(window, Key.Key_Right)
    qtbot.waitUntil(lambda: window.race.currentTime() > 0)
    qtbot.keyClick(window, Key.Key_Space)
    assert window.race.state() == window.race.State.Paused
    qtbot.keyClick(window, Key.Key_Left)
    assert window.place == 3
    with qtbot.waitSignal(window.destroyed):
        qtbot.keyClick(window, Key.Key_Escape)
    assert session.desk.state() == before


@pytest.mark.parametrize("revenue", [None, 0.0])
def test_it_works_on_an_empty_book_without_a_standard_lead_time(
    qtbot, open_session, presented, clock, tmp_path, revenue
):
    shop = load_bundled("case1")
    shop = shop if revenue is None else with_classes(shop, revenue=revenue)
    window = presented(open_session(Desk.create(tmp_path / "own.desk", shop, clock)))
    assert len(set(walk_through(qtbot, window).values())) == 8
    assert window.slides[0].title.startswith("Suppose")
    assert "does not say how it quotes" in window.slides[4].note
    assert window.slides[1].note.startswith("A simulated order book")


def test_a_shop_with_routes_is_shown_with_its_steps(
    qtbot, open_session, presented, clock, tmp_path, monkeypatch
):
    shorten_searches(monkeypatch, 600)
    monkeypatch.setattr("salesdesk.simulation.staged_runs._ROUTED_INQUIRIES", 1)
    monkeypatch.setattr("salesdesk.demonstration.examples._SIMULATED_INQUIRIES", 6)
    shop = replace(SAW_AND_MILL, quotes_today="loading")
    window = presented(open_session(Desk.create(tmp_path / "own.desk", shop, clock)))
    assert len(set(walk_through(qtbot, window).values())) == 8
    assert window.slides[0].title == "Today, dates come from an ERP's finite loading"
    window.go_to(2)
    exhibit = window.exhibit
    assert exhibit.busy
    qtbot.waitUntil(lambda: not exhibit.busy, timeout=60_000)
    best = exhibit.offer
    assert len(next(row for row in exhibit.timeline.rows if row.is_offer).spans) == 4
    for _ in range(2):
        qtbot.keyClick(window, Key.Key_Down)
    qtbot.waitUntil(lambda: not exhibit.busy, timeout=60_000)
    assert exhibit.offer.lead_time == pytest.approx(best.lead_time + 2)
    write_report(window.story.comparison, tmp_path / "report.pdf", clock().date(), made_up=True)
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) == 2


def test_a_long_book_is_cut_to_the_rows_around_the_new_order(qtbot):
    solution = solved("sample")
    orders = [replace(solution.scenario.orders[-1], due_in=3 + 2 * n) for n in range(12)]
    situation = situation_of(solved(replace(solution.scenario, orders=tuple(orders))))
    exhibit = InquiryExhibit(Advice(situation, make_inquiry(situation.scenario, "Rush")))
    qtbot.addWidget(exhibit)
    exhibit.step(1)
    assert len(exhibit.timeline.rows) == 8 and any(row.is_offer for row in exhibit.timeline.rows)
    assert exhibit.left_out.text() == "5 orders not shown"


def test_a_shop_without_customers_says_so(open_session, presented, clock, tmp_path):
    shop = with_classes(load_bundled("case1"), arrival_rate=0)
    window = presented(open_session(Desk.create(tmp_path / "own.desk", shop, clock)))
    assert "no customer inquires" in window.status and window.slides == []


def test_leaving_while_it_computes_is_safe(qtbot, session, parent):
    window = present(session, parent)
    with qtbot.waitSignal(window.destroyed):
        qtbot.keyClick(window, Key.Key_Right)
        qtbot.keyClick(window, Key.Key_Escape)


def test_the_headline_admits_a_loss_and_a_draw():
    found = compare_years(replace(load_bundled("case1"), standard_lead_time=5))
    losing = changed(found, desk=found.standard, standard=found.desk)
    assert Story(losing).verdict.endswith("a year less")
    assert "no clear difference" in Story(changed(found, desk=found.standard)).verdict


def test_the_window_writes_the_report_or_says_why_not(
    qtbot, session, parent, monkeypatch, tmp_path
):
    path = tmp_path / "reports" / "report.pdf"
    monkeypatch.setattr(dialogs, "choose_save_path", lambda *_: path)
    export_report(session, parent)
    qtbot.waitUntil(lambda: parent.findChild(QMessageBox) is not None, timeout=120_000)
    assert "cannot be written" in parent.findChild(QMessageBox).text()
    path.parent.mkdir()
    with qtbot.waitSignal(session.said, timeout=120_000):
        export_report(session, parent)
    assert len(re.findall(rb"/Type /Page\b", path.read_bytes())) == 2
    qtbot.waitUntil(lambda: parent.findChild(QProgressDialog) is None)


@pytest.mark.parametrize(
    ("changes", "leads"), [({}, True), ({"advised_gain": 1.0}, False), ({"days_late": 9.0}, False)]
)
def test_it_leads_with_the_shops_own_year_where_that_is_a_sound_test(
    qtbot, session, presented, monkeypatch, changes, leads
):
    history = made_up_history(session.scenario, 150, session.now())
    history = changed(history, quotes=[replace(quote, **changes) for quote in history.quotes])
    monkeypatch.setattr("salesdesk.ui.presentation.actions.read_history", lambda *_: history)
    window = presented(session)
    assert len(set(walk_through(qtbot, window).values())) == 8 + leads
    assert window.slides[0].title.startswith("The desk would have earned an estimated €") == leads
    assert window.slides[0].subtitle.startswith("Your 150 inquiries") == leads


def test_it_is_shown_even_if_the_history_cannot_be_read(session, presented, monkeypatch):
    def unreadable(*_):
        raise StoreError("out of reach")

    monkeypatch.setattr("salesdesk.ui.presentation.actions.read_history", unreadable)
    assert len(presented(session).slides) == 7
