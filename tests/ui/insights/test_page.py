import pytest

from salesdesk.desk import undo
from salesdesk.desk.corrections import add_order
from salesdesk.desk.history import read_history
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.working_time import Promise
from salesdesk.ui.insights.page import InsightsPage
from tests.exchange.files import empty_desk, imported
from tests.fitting.logs import history_of, log_text

PATIENCE = 120_000


@pytest.fixture
def page(qtbot, open_session, tmp_path, clock):
    made = InsightsPage(open_session(empty_desk(tmp_path / "shop.desk", clock)))
    qtbot.addWidget(made)
    made.show()
    qtbot.waitUntil(lambda: made.stack.currentWidget() is made.empty, timeout=PATIENCE)
    return made


def test_the_example_is_marked_and_cannot_reach_the_desk(qtbot, page):
    page.example_button.click()
    qtbot.waitUntil(page.tabs.isVisible, timeout=PATIENCE)
    assert "made-up" in page.made_up_notice.message.text()
    assert not any(panel.hint.isVisible() for panel in page.overview.panels)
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
    assert page.overview.won.figure.text() == "60%"
    assert [panel.hint.isVisible() for panel in page.overview.panels] == [False] + [True] * 4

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
