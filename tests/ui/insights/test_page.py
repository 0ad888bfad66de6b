import threading
from datetime import date

import pytest

from salesdesk.desk import undo
from salesdesk.desk.corrections import add_order
from salesdesk.desk.history import read_history
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.working_time import Promise
from salesdesk.ui.common import dialogs
from salesdesk.ui.drawing.canvas import Canvas
from salesdesk.ui.insights import trust_view
from salesdesk.ui.insights.page import InsightsPage
from tests.exchange.files import empty_desk, imported
from tests.fitting.logs import history_of, log_text
from tests.ui.driving import shown_text

PATIENCE = 120_000


@pytest.fixture
def page(qtbot, open_session, tmp_path, clock):
    made = InsightsPage(open_session(empty_desk(tmp_path / "shop.desk", clock)))
    qtbot.addWidget(made)
    made.show()
    qtbot.waitUntil(lambda: made.stack.currentWidget() is made.empty, timeout=PATIENCE)
    return made


def hints(page):
    return [not each.hint.isHidden() for each in (*page.trust.panels, *page.paying.panels)]


def import_quotes(qtbot, page, months):
    """In each month, 3 of 4 are won, and one of those is two days late."""
    rows = [
        f"{month}-{n},{2025 + month // 12}-{month % 12 + 1:02}-{10 + n},Rush,5,100,{rest}"
        for month in range(months)
        for n, rest in enumerate(["won,0,<b>Al</b>", "won,0,Bo", "won,2,Bo", "lost,,Bo"])
    ]
    heading = "Reference,Date,Class,Lead time,Margin,Outcome,Days late,Rep"
    imported(page.session.desk, "\n".join([heading, *rows]))
    qtbot.waitUntil(page.tabs.isVisible, timeout=PATIENCE)


def choose(choice, value):
    assert choice.show_value(value)
    choice.activated.emit(choice.currentIndex())


def test_a_period_and_a_grouping_are_chosen(qtbot, page):
    import_quotes(qtbot, page, 6)
    view, money = page.paying, page.session.formats.money
    late_cost = 2 * page.session.scenario.customer_class("Rush").late_cost
    assert "No quote has been made on this desk" in view.headline.text()
    assert len(view.table.texts()) == 1 + 6
    choose(page.period.first, date(2025, 3, 1))
    choose(page.period.last, date(2025, 2, 1))
    qtbot.waitUntil(lambda: len(view.table.texts()) == 1 + 2, timeout=PATIENCE)
    choose(view.grouping, 2)
    assert [cells[:7] for cells in view.table.texts()[1:]] == [
        ["Bo", "6", "67%", money(400), money(0), money(2 * late_cost), "50%"],
        ["<b>Al</b>", "2", "100%", money(200), money(0), money(0), "100%"],
    ]


def test_the_back_test_runs_only_in_view_and_can_be_cancelled(qtbot, page, monkeypatch):
    may_end, real = threading.Event(), trust_view.backtest

    def slow(*arguments):
        while not may_end.wait(0.01):
            arguments[-1](0.5)
        return real(*arguments)

    monkeypatch.setattr(trust_view, "backtest", slow)
    import_quotes(qtbot, page, 1)
    work = page.trust.backtest
    assert work.runner.busy and not work.again_button.isVisible()
    page.tabs.setCurrentIndex(1)
    assert not work.runner.busy
    page.tabs.setCurrentIndex(0)
    assert work.runner.busy
    work.strip.cancel_button.click()
    assert not work.runner.busy and work.again_button.isVisible()
    may_end.set()
    work.again_button.click()
    qtbot.waitUntil(lambda: work.result is not None, timeout=PATIENCE)
    assert page.trust.verdict.text() == work.result.caution != ""


def test_a_long_record_is_printed_whole(qtbot, page, tmp_path, monkeypatch):
    path, drawn = tmp_path / "record.pdf", []

    def noting(draw):
        def note(paper, box, text, *more, **named):
            bottom = draw(paper, box, text, *more, **named) or box.bottom()
            drawn.append((text.strip(), bottom <= paper.height))
            return bottom

        return note

    for name in ("text", "one_line"):
        monkeypatch.setattr(Canvas, name, noting(getattr(Canvas, name)))
    monkeypatch.setattr(dialogs, "choose_save_path", lambda *_: path)
    heading = "Date,Class,Lead time,Outcome,Days late,Rep"
    rows = (f"2026-{1 + n % 12:02}-15,Rush,5,won,{n % 2},Rep {n}" for n in range(90))
    imported(page.session.desk, "\n".join([heading, *rows]))
    qtbot.waitUntil(page.tabs.isVisible, timeout=PATIENCE)
    page.print_button.click()
    qtbot.waitUntil(path.exists, timeout=PATIENCE)
    texts = {text for text, _ in drawn}
    assert all(on_page for _, on_page in drawn)
    assert {f"Rep {n}" for n in range(90)} | {page.tabs.tabText(n) for n in range(3)} <= texts
    assert "Kept the date first promised: 50% (45 of 90 delivered)" in texts


def test_the_example_is_marked_and_cannot_reach_the_desk(qtbot, page):
    page.example_button.click()
    qtbot.waitUntil(page.tabs.isVisible, timeout=PATIENCE)
    assert "made-up" in page.made_up_notice.message.text()
    qtbot.waitUntil(lambda: page.trust.backtest.result is not None, timeout=PATIENCE)
    assert (
        "came true" in page.trust.verdict.text()
        and page.trust.legend.text().count("back-test") == 2
    )
    assert hints(page) == [False] * 4
    assert "Before it" in page.paying.headline.text()
    assert page.replay.replay.result is None and not page.replay.replay.runner.busy
    page.tabs.setCurrentIndex(2)
    qtbot.waitUntil(page.replay.table.isVisible, timeout=PATIENCE)
    assert "estimate" in page.replay.headline.text()
    page.tabs.setCurrentWidget(page.fit)
    qtbot.waitUntil(lambda: page.fit.proposal is not None, timeout=PATIENCE)
    assert not page.fit.apply_button.isEnabled()
    assert not page.session.desk.read(read_history, page.session.now())
    page.leave_example_button.click()
    qtbot.waitUntil(page.empty.isVisible, timeout=PATIENCE)


def test_imported_history_is_shown_and_fitted_but_applied_only_on_a_click(qtbot, page):
    session, fit = page.session, page.fit
    present = session.scenario
    rows = [f"Rush,{1 + n % 20},{'won' if n % 20 < 12 else 'lost'}" for n in range(200)]
    imported(session.desk, "\n".join(["Class,Lead time,Outcome", *rows]))
    qtbot.waitUntil(page.tabs.isVisible, timeout=PATIENCE)
    qtbot.waitUntil(lambda: page.trust.backtest.result is not None, timeout=PATIENCE)
    assert hints(page) == [True, True, False, False]
    page.tabs.setCurrentIndex(1)
    qtbot.waitUntil(lambda: "60%" in shown_text(page.paying.tiles))

    page.tabs.setCurrentWidget(fit)
    qtbot.waitUntil(lambda: fit.gain is not None, timeout=PATIENCE)
    assert "margin" in fit.verdict.text()
    assert fit.table.texts()[5][3] == "stays"
    assert session.state.scenario == present
    fit.parts["curves"].click()
    assert not fit.apply_button.isEnabled()
    fit.parts["curves"].click()
    fit.apply_button.click()
    qtbot.waitUntil(lambda: session.scenario != present, timeout=PATIENCE)
    assert session.scenario.classes[0].acceptance.probability([11, 14]) == pytest.approx(
        [1, 0], abs=0.02
    )
    assert session.scenario.classes[1:] == present.classes[1:]
    qtbot.waitUntil(lambda: fit.verdict.text() == "Nothing to change", timeout=PATIENCE)
    session.act(undo.undo)
    qtbot.waitUntil(lambda: session.state.scenario == present, timeout=PATIENCE)


def test_a_log_proposes_the_whole_shop_which_is_applied_on_a_click_and_undone(qtbot, page):
    session, view = page.session, page.shop
    present = session.scenario
    session.act(lambda edit: add_order(edit, make_inquiry(present, "Rush"), Promise(session.now())))
    imported(session.desk, log_text(history_of("machine_shop")))
    qtbot.waitUntil(page.tabs.isVisible, timeout=PATIENCE)
    page.tabs.setCurrentWidget(view)
    qtbot.waitUntil(lambda: view.through is not None, timeout=PATIENCE)
    machines = {cells[0]: cells[2] for cells in view.centres.texts()}
    assert machines == {"Mills": "3", "Lathes": "2", "Inspection": "1"}
    assert "when simulated" in view.comparison.text() and session.state.scenario == present
    before = session.state.book.orders
    view.apply_button.click()
    qtbot.waitUntil(lambda: view.verdict.text() == "The shop agrees with the log", timeout=PATIENCE)
    (order,) = session.state.book.orders
    assert (order.now_at, order.due) == ("Mills", before[0].due)
    session.act(undo.undo)
    qtbot.waitUntil(lambda: session.state.scenario == present, timeout=PATIENCE)
    assert session.state.book.orders == before
