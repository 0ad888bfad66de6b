from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from salesdesk.ui.desk.catch_up_dialog import CatchUpDialog
from salesdesk.ui.desk.change_dialog import ChangeDialog
from salesdesk.ui.desk.order_dialogs import AddOrderDialog
from salesdesk.ui.desk.stops import StopDialog
from salesdesk.ui.orders.step_dialogs import WhereaboutsDialog
from tests.ui.driving import (
    activate,
    at_rest,
    choose,
    click,
    dialog,
    pick,
    press,
    shown_text,
    type_into,
    type_on,
    until,
)


def test_f8_ends_only_the_step_that_its_button_names(shop_page):
    page, said = shop_page, []
    page.session.said.connect(said.append)
    before = page.session.state.book
    press("F8")
    assert at_rest(page) == before
    press("Ctrl+F")
    type_on("larkspur")
    assert said[-1].startswith("1012 Larkspur Dairy Systems · on Lathes 2 · due Tue, 19 Jan")
    assert page.orders.finish_button.text() == "Finish Lathes of 1012"
    press("F8", "F8")
    book = at_rest(page)
    assert book.find("1012").present.number == before.find("1012").present.number + 1
    assert said[-1] == "Finished Lathes of 1012 Larkspur Dairy Systems. Now: queue at Mills."
    assert len([each for _, each in book.running if each.step.at == "Lathes"]) == 2
    type_on("zz")
    assert (page.board.timeline.selected, said[-1]) == (None, "No open order matches “larkspurzz”.")


def test_saying_which_machine_an_order_is_on_and_stopping_a_machine(shop_page):
    page, lanes = shop_page, shop_page.board.book_view.machines
    page.show_order("1013")
    press("Shift+F2")
    where = dialog(WhereaboutsDialog)
    pick(where.machine, "Mills 2 (now 1004)")
    click(where, "Record")
    book = at_rest(page)
    assert (book.find("1013").running, book.find("1013").present.state.machine) == (True, 2)
    assert not book.find("1004").running

    activate(page)
    choose(page, "Breakdown")
    stop = dialog(StopDialog)
    pick(stop.what, "Mills 3")
    type_into(stop.since, "Wednesday")
    type_into(stop.until, "14 Jan 3pm")
    click(stop, "Record")
    until(lambda: "Mills 3: will stop from Wed, 13 Jan" in shown_text(page))
    assert "waits on it" not in shown_text(page)
    activate(page)
    press("Ctrl+Shift+M")
    assert [len(lane.stops) for lane in lanes.centres[0].lanes] == [0, 0, 1]
    page.board.timeline.select(None)
    frame = lanes.frame()
    spot = QPoint(round(frame.x(0.5)), round(frame.header + 2.5 * frame.row_height))
    QTest.mouseClick(lanes.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    assert page.orders.finish_button.text() == "Finish Mills of 1013"
    click(page, "Call it off")
    assert at_rest(page).stops == ()


def test_the_stale_warning_stays_until_the_book_is_caught_up(shop_page, clock):
    page = shop_page
    clock.advance(days=9)
    page.session.ticked.emit()
    until(page.alerts.stale.isVisible)
    page.show_order("1002")
    press("F8")
    at_rest(page)
    press("Ctrl+Shift+C")
    catching = dialog(CatchUpDialog)
    ends = until(lambda: catching.model.ends)
    assert page.alerts.stale.isVisible()
    first, held_up = ends[0].order, next(e.order for e in ends if e.order.reference == "1012")
    press("Return")
    type_on("soon")
    press("Ctrl+Return")
    assert "“soon” is not a date" in shown_text(catching)
    press("Return")
    type_on("15:00")
    press("Return")
    until(lambda: catching.model.index(0, 2).data() == "Mon, 11 Jan, 15:00")
    catching.table.selectRow([end.order for end in ends].index(held_up))
    press("Space")
    assert "1012" not in {end.order.reference for end in catching.model.ticked}
    assert catching.isVisible()
    press("Ctrl+Return")
    until(page.alerts.stale.isHidden)
    book = at_rest(page)
    assert book.find(first.reference) is None
    assert book.find("1012").present.number == held_up.present.number


def test_a_change_is_priced_and_enter_does_not_make_it(shop_page):
    page = shop_page
    before = page.session.state.book.find("1024")
    page.show_order("1024")
    press("F2")
    changing = dialog(ChangeDialog)
    type_into(changing.hours, "40h")
    type_into(changing.material, "1 Feb")
    until(lambda: changing.change)
    assert changing.verdict.text() == "It cannot be done by then"
    press("Return")
    assert at_rest(page).find("1024") == before
    changing.money_follows.click()
    type_into(changing.due, "19 Feb")
    type_into(changing.fee, "150")
    press("Ctrl+Return")
    until(lambda: page.session.state.book.find("1024") != before)
    after, scenario = at_rest(page).find("1024"), page.session.scenario
    assert (after.due.day, after.surcharge) == (date(2027, 2, 19), 150)
    assert scenario.time.local(after.inquiry.material_ready).date() == date(2027, 2, 1)
    assert after.inquiry.hours == pytest.approx(40)
    assert after.inquiry.revenue == before.inquiry.revenue


def test_an_order_promised_elsewhere_enters_at_its_present_step(shop_page):
    press("Ctrl+Shift+N")
    adding = dialog(AddOrderDialog)
    click(adding, "Jobbing")
    pick(adding.form.route, "Anodised")
    pick(adding.step, "Anodising")
    type_into(adding.due, "29 Jan")
    click(adding, "Add")
    assert at_rest(shop_page).find("1026").present.step.wait == "Anodising"


def test_the_order_on_a_broken_machine_can_be_moved_as_the_notice_says(shop_page):
    page = shop_page
    stuck = next(
        o
        for o, at in page.session.state.book.running
        if (at.step.at, at.state.machine) == ("Mills", 1)
    )
    choose(page, "Breakdown")
    click(dialog(StopDialog), "Record")
    until(lambda: f"{stuck.reference} waits on it" in shown_text(page))
    activate(page)
    page.show_order(stuck.reference)
    choose(page, "Say where it is")
    where = dialog(WhereaboutsDialog)
    pick(where.machine, "Mills 2")
    click(where, "Record")
    until(lambda: page.session.state.book.find(stuck.reference).present.state.machine == 2)
    moved = page.session.state.book.find(stuck.reference).present
    assert moved.state.started_at == stuck.present.state.started_at


def test_a_suppliers_delay_gets_a_new_safe_date_and_no_fee(shop_page):
    shop_page.show_order("1024")
    press("F2")
    changing = dialog(ChangeDialog)
    type_into(changing.material, "1 Feb")
    until(lambda: changing.change)
    assert changing.verdict.text().startswith("New safe date: ")
    assert "Ask" not in shown_text(changing)
    changing.use_date.click()
    until(lambda: changing.change)
    assert changing.verdict.text() == "The date is safe"
    assert changing.change.after.due.day.month == 2
