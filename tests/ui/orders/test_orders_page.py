import threading
from datetime import timedelta

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from salesdesk.desk import breakdowns, finishing
from salesdesk.desk.sample import MACHINE_SHOP, open_sample
from salesdesk.quoting.work_list import work_lists
from salesdesk.ui.common import dialogs
from salesdesk.ui.orders import page as page_module
from salesdesk.ui.orders import wording
from salesdesk.ui.orders.page import OrdersPage
from tests.ui.driving import activate, choose, click, pick, press, shown_text, type_into, until


@pytest.fixture
def page(open_session, clock, qtbot):
    page = OrdersPage(open_session(open_sample(clock, "rep", MACHINE_SHOP)))
    qtbot.addWidget(page)
    page.resize(1200, 700)
    page.show()
    return settled(activate(page))


def settled(page):
    until(lambda: not page.session.writing and not page.busy, 90)
    return page


def column(table, index):
    return [cells[index] for cells in table.texts()]


def test_where_is_my_order_from_another_page(window):
    order = window.workspace.session.state.book.orders[3]
    press("Ctrl+2", "Ctrl+K")
    page = window.workspace.page("orders")
    QTest.keyClicks(QApplication.focusWidget(), order.reference)
    until(lambda: "chance of being on time" in page.orders.answer.text())
    assert f"{order.reference} {order.inquiry.customer} is in the queue. Due" in shown_text(page)
    press("Return")
    desk_page = window.workspace.page("desk")
    assert desk_page.isVisible()
    assert until(lambda: desk_page.board.timeline.selected).reference == order.reference
    press("Ctrl+K")
    assert len(page.orders.table.rows) == 7
    page.orders.table.setFocus()
    press("Ctrl+F")
    assert page.orders.text.hasFocus()


def test_filtering_and_sorting(page):
    orders, header = page.orders, page.orders.table.horizontalHeader()
    pick(orders.subset, "Late or at risk")
    assert {text.split()[0] for text in column(orders.table, 7)} == {"Only"}
    pick(orders.subset, "Running")
    pick(orders.centre, "Mills")
    assert [text[4:] for text in column(orders.table, 4)] == ["Mills, running"] * 3
    orders.text.setFocus()
    press("Esc")
    spot = QPoint(header.sectionViewportPosition(3) + 20, 10)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    hours = list(map(float, column(orders.table, 3)))
    assert len(hours) == 27 and hours == sorted(hours)


def test_a_finished_order_is_still_answered_for(page):
    page.session.act(lambda edit: finishing.finish(edit, "1001"))
    type_into(settled(page).orders.text, "1001")
    until(lambda: "was finished on Monday, 11 January" in page.orders.answer.text())
    assert not page.orders.timeline_button.isEnabled()


def test_the_book_shows_while_its_forecast_is_worked_out_elsewhere(session, qtbot, monkeypatch):
    release, work = threading.Event(), page_module.list_orders
    monkeypatch.setattr(
        page_module, "list_orders", lambda *given: release.wait(30) and work(*given)
    )
    page = OrdersPage(session)
    qtbot.addWidget(page)
    page.show()
    assert until(lambda: column(page.orders.table, 6)) == ["…"] * 7
    release.set()
    assert "…" not in column(settled(page).orders.table, 6)


def test_finishing_a_step_takes_one_click_and_a_second_does_nothing(page):
    page.tabs.setCurrentWidget(page.work)
    table, session = settled(page).work.table, page.session
    first, next_up = table.rows[0], table.rows[3]
    table.selectRow(0)
    table.setFocus()
    press("Return", "Space")
    for _ in range(2):
        QTest.mouseClick(page.work.finish_button, Qt.MouseButton.LeftButton)
        settled(page)
    assert session.state.revision == 2
    assert session.state.undo.endswith(first.order.reference)
    assert (table.rows[0].order.reference, table.rows[0].machine) == (next_up.order.reference, 1)


def test_starting_another_order_asks_whose_machine_it_takes(page):
    page.tabs.setCurrentWidget(page.work)
    table = settled(page).work.table
    displaced, wanted = table.rows[1].order.reference, table.rows[4].order.reference
    table.selectRow(4)
    click(page, "Start")
    assert displaced in page.work.machines.actions()[1].text()
    page.work.machines.actions()[1].trigger()
    page.work.machines.close()
    book = settled(page).session.state.book
    assert (book.find(wanted).running, book.find(wanted).present.state.machine) == (True, 2)
    assert not book.find(displaced).running


def test_a_step_that_has_moved_on_is_not_started(page):
    page.tabs.setCurrentWidget(page.work)
    table = settled(page).work.table
    table.selectRow(3)
    click(page, "Start")
    page.session.desk.run(finishing.finish_step, table.chosen.order.reference)
    page.work.machines.actions()[0].trigger()
    page.work.machines.close()
    assert "moved on" in until(lambda: page.session.problems)[0]


def test_saving_the_documents(window, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "choose_save_path", lambda _, title, name, types: tmp_path / name)
    choose(window, "Weekly report")
    until((tmp_path / "Weekly report 2027-01-11.pdf").exists)
    window.workspace.turn_to("orders")
    page = window.workspace.page("orders")
    page.tabs.setCurrentWidget(page.work)
    for suffix in ("pdf", "csv"):
        click(page, f"Save as {suffix.upper()}")
        until(
            lambda s=suffix: window.statusBar().currentMessage().endswith(f"lists 2027-01-11.{s}")
        )
        assert (tmp_path / f"Work lists 2027-01-11.{suffix}").stat().st_size > 500


def test_an_order_on_a_machine_that_is_down_is_not_called_running(page):
    session = page.session
    order, step = next(each for each in session.state.book.running if each[1].step.at == "Mills")
    back = session.now() + timedelta(days=2)
    session.act(
        lambda edit: breakdowns.add_stop(edit, back, centre="Mills", machine=step.state.machine)
    )
    until(lambda: session.state.book.stops)
    down = [row[0] for row in settled(page).orders.table.texts() if "machine down" in str(row)]
    assert down == [order.reference]
    tasks = [task for _, tasks in work_lists(session.situation()) for task in tasks]
    assert [t.order for t in tasks if "is down" in wording.task_state(t)] == [order]


def test_the_orders_menu_acts_on_the_row_chosen_here(window):
    session, actions = window.workspace.session, window.workspace.page("desk").orders
    [(running, _)] = session.state.book.running
    press("Ctrl+K")
    page = window.workspace.page("orders")
    until(lambda: page.orders.table.rows and not page.busy)
    assert page.orders.table.choose(session.state.book.orders[3].reference)
    assert (actions.finish.isEnabled(), actions.catch_up.isEnabled()) == (False, True)
    page.orders.table.choose(running.reference)
    press("F8")
    until(lambda: session.state.book.find(running.reference) is None)
    press("Ctrl+5")
    assert (actions.finish.isEnabled(), actions.catch_up.isEnabled()) == (False, False)
