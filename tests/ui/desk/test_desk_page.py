from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QHelpEvent, QTextDocumentFragment
from PySide6.QtWidgets import QApplication, QLabel, QToolTip

from salesdesk.desk import booking
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.records import QUOTES
from salesdesk.ui.desk.order_dialogs import AddOrderDialog
from salesdesk.ui.desk.stops import StopDialog
from salesdesk.ui.orders.new_dates_dialog import NewDatesDialog
from salesdesk.ui.orders.step_dialogs import FinishDialog
from salesdesk.ui.quotes.answer_dialogs import LossDialog
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.quoting.stale_dialog import StaleDialog
from tests.shops import best_deal
from tests.ui.driving import (
    AWKWARD,
    activate,
    choose,
    click,
    click_plot,
    dialog,
    press,
    settle,
    shown_text,
    type_into,
    type_on,
    until,
)


@pytest.fixture
def page(window):
    return window.workspace.page("desk")


def logged(session):
    return session.desk.read(lambda records: records.all(QUOTES))


def test_the_first_launch_shows_a_rush_inquiry_that_overtakes(window, page):
    assert "sample shop" in shown_text(window)
    assert page.board.card.date.text() == "Thursday, 14 January"
    rows = page.board.timeline.rows
    assert [row.is_offer for row in rows] == [False] * 2 + [True] + [False] * 5
    assert rows[3].on_time < rows[3].on_time_before
    shown = {
        key: float(each.text().replace("€", "").replace(",", "").replace("−", "-"))
        for key, each in page.board.card.figures.items()
    }
    parts = sum(shown[key] for key in ("revenue", "late", "displacement", "congestion"))
    assert parts == pytest.approx(shown["worth"], abs=2)
    assert shown["gain"] == round(page.board.advice.expected_gain)


def test_quote_negotiate_book_and_restart_without_a_mouse(window, page, open_window):
    press("Ctrl+N")
    type_into(QApplication.focusWidget(), AWKWARD)
    press("Alt+1", "Ctrl+G")
    talk = dialog(NegotiationDialog)
    assert QApplication.focusWidget() is talk.deadline
    type_into(talk.deadline, "Thursday")
    assert talk.verdict.text() == "Accept at the usual price"
    type_into(talk.deadline, "tomorrow")
    assert talk.verdict.text() == "Not safe to promise"
    assert "The first safe date is Thu, 14 Jan" in shown_text(talk)
    assert "under the 85% on-time minimum" in shown_text(talk)
    press("Return", "Tab", "9", "0", "0", "Return")
    assert "It covers the cost, but the date is not safe." in shown_text(talk)
    assert len(talk.rounds.texts()) == 2
    position = talk.terms.offer.position
    press("Ctrl+Return")
    settle(window)
    assert f"Booked 1008 ({AWKWARD}) for Tuesday, 12 January." in shown_text(page)
    window.close()

    order = open_window().workspace.session.state.book.orders[position - 1]
    assert (order.inquiry.customer, order.due.day, order.surcharge) == (
        AWKWARD,
        date(2027, 1, 12),
        900,
    )


def test_dragging_a_deadline_and_a_deadline_in_the_past(page):
    press("Ctrl+G")
    talk = dialog(NegotiationDialog)
    click_plot(talk.plot, 0.8)
    assert talk.deadline.text() == "11/01/2027"
    assert talk.terms.min_surcharge > 0
    type_into(talk.offered, "1")
    assert "Do not take it" in shown_text(talk)
    type_into(talk.deadline, "4 Jan")
    assert "in the past" in shown_text(talk)
    assert not talk.book_button.isEnabled()


def test_clicking_the_plot_tries_a_date_and_says_what_it_gives_up(window, page):
    click_plot(page.board.plot, 5.7)
    assert page.board.card.date.text() == "Monday, 18 January"
    assert "Against Thu, 14 Jan, this gives up €" in shown_text(page)
    press("Ctrl+L")
    click(dialog(LossDialog), "The price")
    [quote] = logged(settle(window))
    assert (quote.status, quote.lead_time, quote.loss_reason) == ("lost", 5.75, "price")
    assert quote.given_up > 100


def test_where_the_advice_is_to_decline_it_says_why(window, page):
    press("3", "Ctrl+J")
    type_into(page.form.money.margin, "300")
    assert page.board.card.date.text() == "Pays at €1,700 more"
    assert "it brings €300" in shown_text(page)
    assert "Better to decline" in shown_text(page)
    assert page.buttons["book"].isEnabled()
    assert page.buttons["save"].isEnabled()
    click(page, "Show its figures")
    assert page.board.deal.offer.on_time_probability >= 0.85
    assert "Against declining, this gives up" in shown_text(page)
    click(page, "Decline")
    assert [quote.status for quote in logged(settle(window))] == ["declined"]


def test_products_give_size_and_price_and_a_known_customer_gives_the_class(page):
    type_into(page.form.customer, "dunmore mills")
    until(lambda: page.form.classes.name == "Standard")
    page.form.customer.completer().popup().hide()
    page.form.item.part.setText("spur")
    type_into(page.form.item.quantity, "50")
    press("Ctrl+Shift+L")
    type_on("Worm wheel\t4\t")
    assert [each.placeholderText() for each in (page.form.hours, page.form.price)] == [
        "12 h",
        "6,400",
    ]
    press("Escape", "Left")
    type_on("four\t")
    assert "Line 2, Quantity: “four” is not a number" in shown_text(page)
    assert page.board.deal is None


def test_a_date_that_was_read_out_stays_until_booking_says_what_it_costs(window, page, clock):
    session, told = window.workspace.session, page.board.deal.due
    with Desk.open(session.desk.location, clock, "another rep") as other:
        other.run(booking.book, best_deal(other))
    until(lambda: len(page.board.standing) == 8)
    assert page.board.deal.due == told
    press("Ctrl+Return")
    stale = dialog(StaleDialog)
    assert "has fallen from 90% to 44%. Against the fresh date, expect €1,074" in stale.cost.text()
    assert len(session.state.book.orders) == 8
    click(stale, "Honour")
    assert [o.due for o in settle(window).state.book.orders if o.reference == "1009"] == [told]


def test_finish_undo_and_redo(window, page):
    for keys, running in [("F8", "1002"), ("Ctrl+Z", "1001"), ("Ctrl+Shift+Z", "1002")]:
        press(keys)
        assert settle(window).state.book.running[0][0].reference == running
        assert page.board.timeline.rows[0].order.reference == running


def test_the_timeline_moves_with_the_clock_and_asks_about_a_forgotten_finish(window, page, clock):
    before = page.board.timeline.rows[0]
    clock.advance(hours=1)
    window.workspace.session.ticked.emit()
    assert page.board.timeline.rows[0].due_in == pytest.approx(before.due_in - 1 / 8)
    assert "Is it finished?" not in shown_text(page)
    clock.advance(days=4)
    window.workspace.session.ticked.emit()
    assert "Is it finished?" in shown_text(page)
    press("Shift+F8")
    click(dialog(FinishDialog), "Record")
    assert settle(window).state.book.running[0][1].state.started_at.date() == date(2027, 1, 12)


def test_a_breakdown_puts_orders_at_risk_and_offers_new_dates(window, page):
    choose(window, "Breakdown or planned stop")
    stop = dialog(StopDialog)
    type_into(stop.until, "10 Jan")
    click(stop, "Record")
    until(lambda: "in the future" in shown_text(stop))
    type_into(stop.until, "13 Jan")
    click(stop, "Record")
    until(lambda: "orders are late or at risk" in shown_text(page))
    click(page, "New dates")
    plan = dialog(NewDatesDialog)
    until(plan.confirm_button.isEnabled)
    click(plan, "Promise")
    until(lambda: "late or at risk" not in shown_text(page))
    assert page.board.standing[0].on_time >= 0.9


def test_an_order_promised_elsewhere_and_its_name_in_a_tooltip(window, page):
    press("Ctrl+Shift+N")
    adding = dialog(AddOrderDialog)
    type_into(adding.form.customer, AWKWARD)
    click(adding, "Add")
    assert "Choose the class" in shown_text(adding)
    click(adding, "Rush")
    type_into(adding.due, "today")
    click(adding, "Add")
    settle(window)
    activate(window)
    timeline = page.board.timeline
    spot = QPoint(50, round(timeline.frame().header + 1.5 * timeline.frame().row_height))
    QApplication.sendEvent(timeline.viewport(), QHelpEvent(QHelpEvent.Type.ToolTip, spot, spot))
    assert f"1008 {AWKWARD}" in QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()
    QToolTip.hideText()
    markup = [each for each in window.findChildren(QLabel) if "<b>A" in each.text()]
    assert all(each.textFormat() == Qt.TextFormat.PlainText for each in markup)


def test_zoom_and_fit(page):
    def span():
        frame = page.board.timeline.frame()
        return frame.high - frame.low

    fitted = span()
    press("Ctrl+=")
    assert span() == pytest.approx(fitted / 1.4)
    press("Ctrl+0")
    assert span() == fitted


def test_the_desks_keys_do_nothing_on_another_page(window):
    press("Ctrl+2", "Ctrl+Return", "F8")
    assert settle(window).state.revision == 1
    press("Ctrl+1", "F8")
    settle(window)
    press("Ctrl+5", "Ctrl+Z")
    assert settle(window).state.revision == 2


def test_an_open_negotiation_follows_another_reps_booking(window, page, clock):
    press("Ctrl+G")
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, "Thursday")
    assert talk.terms.surcharge == 0
    with Desk.open(window.workspace.session.desk.location, clock, "another rep") as other:
        other.run(booking.book, best_deal(other))
    until(lambda: "The book has just changed" in shown_text(talk))
    assert talk.terms.offer.on_time_probability < 0.6


def test_tab_goes_from_the_customer_to_the_class_to_the_product(page):
    press("Ctrl+N", "Tab", "2", "Tab")
    assert page.form.classes.name == "Standard"
    assert QApplication.focusWidget() is page.form.item.part


def test_no_two_actions_on_the_desk_share_a_key(window):
    usable = [
        each
        for each in window.findChildren(QAction)
        if each.isEnabled() and each.shortcutContext() != Qt.ShortcutContext.WidgetShortcut
    ]
    keys = [key.toString() for each in usable for key in each.shortcuts()]
    assert "F8" in keys
    assert sorted(keys) == sorted(set(keys))


def test_a_material_date_in_a_shop_of_one_machine(window, page):
    type_into(page.form.material, "14 Jan")
    until(lambda: not page.board.busy, 180)
    assert page.board.card.cause.text().startswith("Material until Thu, 14 Jan")
    press("Ctrl+Return")
    order = settle(window).state.book.find("1008")
    assert order.now_at == "Material"
    until(lambda: len(page.board.standing) == 8)
    assert page.orders.finish_button.text() == "Finish Material of 1008"
