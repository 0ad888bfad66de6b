"""An estimator's round trip between the Desk and Quotes pages."""

from datetime import timedelta

import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, shop
from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_quotes
from salesdesk.desk.part_history import part_history
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.state import Settings
from salesdesk.model.history import Quote
from salesdesk.model.lines import RfqLine
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.quote_terms import Term
from salesdesk.model.rfq import LineWithBreaks, Rfq
from salesdesk.ui.desk.lines_model import COLUMNS
from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.quotes.answer_dialogs import OrderDialog, QuantityDialog
from salesdesk.ui.quotes.document import as_text, quote_document
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from tests.shops import MONDAY, advice_for, best_deal
from tests.ui.driving import (
    activate,
    at_rest,
    click,
    dialog,
    pick,
    press,
    settle,
    shown_text,
    type_into,
    type_on,
    until,
)


@pytest.fixture
def desk(window):
    return window.workspace.page("desk")


def stored(desk):
    return desk.session.desk.read(read_quotes)


def save(desk):
    count = sum(quote.revision for quote in stored(desk))
    press("Ctrl+S")
    click(dialog(SaveQuoteDialog), "Save")
    until(lambda: sum(quote.revision for quote in stored(desk)) > count)
    at_rest(desk)


def quotes_page(window):
    activate(window)
    press("Ctrl+2")
    page = window.workspace.page("quotes")
    until(lambda: page.chosen and not page.model.runner.busy and not page.review.busy)
    return page


def test_the_document_stays_as_it_was_sent_and_its_fees_hold(window, desk):
    press("Alt+3")
    save(desk)
    page = quotes_page(window)
    press("Ctrl+P")
    document = dialog(DocumentDialog)
    type_into(document.price, "4000")
    type_into(document.description, "Gear set 7")
    document.offer_faster.click()
    click(document, "Copy")
    until(lambda: page.chosen.document)
    sent, faster = document.preview.toPlainText(), page.chosen.faster[0]
    document.reject()
    page.session.desk.run(shop.set_settings, Settings(terms="Other small print"))
    page.session.desk.run(booking.book, best_deal(page.session.desk, "Standard"))
    until(lambda: len(page.session.state.book.orders) == 8 and not page.model.runner.busy)

    type_into(page.text, "gear set")
    until(lambda: page.document.isEnabled() and page.model.index(0, 3).data())
    assert [page.model.index(0, column).data() for column in (3, 4)] == ["Gear set 7", "€4,000"]
    page.document.trigger()
    again = dialog(DocumentDialog)
    assert (again.preview.toPlainText(), again.description.isVisible()) == (sent, False)
    again.reject()
    page.answers["negotiate"].trigger()
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, str(faster.term.days))
    assert talk.deal.surcharge == faster.rush_fee
    assert "what their quote says" in shown_text(talk)
    type_into(talk.offered, "1")
    assert "Take it." not in shown_text(talk)
    assert talk.advice.earliest_for(1.0).deadline == talk.advice.quoted[-1][0]
    talk.reject()
    page.answers["won"].trigger()
    order = dialog(OrderDialog)
    pick(order.faster, f"{faster.term.days} working days")
    click(order, "Book")
    assert until(lambda: page.session.state.book.find("1009")).surcharge == faster.rush_fee


def test_breaks_are_priced_and_one_is_booked_at_once(window, desk):
    press("Ctrl+N", "Alt+2", "Ctrl+Shift+R")
    type_on("RFQ 1\t\t\tJ-77")
    desk.form.item.part.setText("Spur gear")
    type_into(desk.form.item.quantity, "20/50\t")
    until(lambda: desk.breaks.use_prices.isVisible())
    desk.breaks.use_prices.click()
    until(lambda: desk.breaks.isVisible() and not desk.breaks.busy)
    few, many = (float(row[1][1:]) for row in desk.breaks.table.texts())
    assert many < few
    press("Ctrl+Return")
    order = dialog(OrderDialog)
    pick(order.quantities[0], "50")
    click(order, "Book")
    booked = until(lambda: desk.session.state.book.find("J-77")).inquiry
    assert (booked.price, booked.their_reference) == (pytest.approx(50 * many), "RFQ 1")
    until(lambda: not desk.form.has_lines)

    activate(window)
    press("Ctrl+N", "Alt+2")
    type_into(desk.form.item.part, "Spur gear")
    until(lambda: "Won, order J-77" in shown_text(desk.form.known_part))
    click(desk.form.known_part, "As then")
    assert desk.form.rfq.lines[0].unit_prices == (few, many)


@pytest.mark.parametrize(
    "rfq",
    [
        Rfq(hours=12.0, price=3000.0, margin_share=0.8, ready_days=0.0, notes="Rev C"),
        Rfq(revenue=5000.0, late_cost=90.0, always_quote=True, wanted=MONDAY.date() + timedelta(9)),
    ],
)
def test_the_form_takes_up_an_rfq_whole(desk, rfq):
    rfq = replace(rfq, class_name="Economy", customer="Zeta")
    desk.form.show_rfq(rfq)
    assert desk.form.rfq == rfq


def test_a_revision_meets_another_reps(window, desk, clock, monkeypatch):
    press("Ctrl+N", "Alt+3", "Ctrl+Shift+H")
    type_on("6\t5000")
    save(desk)
    quotes_page(window)
    press("Ctrl+E")
    assert "Revising Q-1001" in shown_text(desk)
    type_into(desk.form.price, "4800")
    with Desk.open(desk.session.desk.location, clock, "Sam") as other:
        other.run(
            booking.save_quote, best_deal(other), MONDAY + timedelta(9), False, SeenQuote("Q-1001")
        )
    asked = []
    monkeypatch.setattr(
        "salesdesk.ui.desk.outcome_panel.confirm", lambda *a: not asked.append(a[1])
    )
    save(desk)
    assert "Sam has revised Q-1001" in asked[0]
    [quote] = stored(desk)
    assert [each.inquiry.price for each in (*quote.earlier, quote)] == [5000, None, 4800]
    assert "Revising" not in shown_text(desk)


def test_calls_that_are_due_and_lead_times_that_cannot_be_kept(window, desk, clock):
    live = desk.session.desk
    for name in ("Rush", "Economy"):
        live.run(booking.save_quote, best_deal(live, name), MONDAY + timedelta(30), False)
    clock.now += timedelta(4)
    until(lambda: desk.session.state.undo)
    page = quotes_page(window)
    until(lambda: page.calls.text() == "2 are due a call")
    assert page.troubles.text() == "1 could not be kept"
    page.troubles.click()
    until(lambda: [quote.number for quote in page.model.quotes] == ["Q-1001"])
    assert page.model.index(0, 7).data() == "Cannot be kept"
    assert "An order today would be" in shown_text(page)
    click(page, "Called them")
    until(lambda: page.calls.text() == "1 is due a call")


def test_a_past_order_is_repeated_and_a_paying_price_is_asked(window, desk):
    live = desk.session.desk
    line = RfqLine(part="Odd shaft", quantity=4, unit_price=30, setup_hours=2, hours_each=3)
    live.run(booking.book, advice_for(live.situation(), "Standard", lines=[line]).deal_for(30.0))
    until(lambda: desk.session.state.book.find("1008"))
    window.workspace.show_order("orders", "1008")
    orders = window.workspace.page("orders").orders
    until(lambda: orders.table.chosen)
    click(orders, "Repeat 1008")
    at_rest(desk)
    assert (desk.board.advice.whole.hours, desk.board.advice.whole.price) == (14, 120)
    paying = desk.board.card.date.text()
    click(desk, "Ask that price")
    assert paying == f"Pays from €{desk.board.deal.inquiry.price:,.0f}"
    desk.form.lines.undo()
    assert desk.form.inquiry().price == 120
    settle(window)


def test_a_price_above_the_list_is_the_price_and_a_released_date_is_never_impossible(session):
    lines = [RfqLine(part=part, quantity=10, unit_price=100, hours_each=2) for part in "AB"]
    asked = advice_for(session.situation(), "Economy", lines=lines, price=2500).whole
    due = Term(days=10).promise(session.scenario.time, MONDAY)
    quote = Quote(number="Q-1", at=MONDAY, inquiry=asked, status="open", due=due, expires_at=due.at)
    text = as_text(quote_document(quote, session.scenario, Settings()))
    assert "10 × B @ €125.00: €1,250.00\nTotal: €2,500.00" in text
    assert "Ready on Monday, 25 January 2027" in text
    assert "if we have your order by Friday, 15 January 2027" in text


def set_cell(desk, key, text):
    model = desk.form.lines.model
    model.setData(model.index(0, COLUMNS.index(key)), text)
    at_rest(desk)


def test_a_saved_quote_with_breaks_keeps_its_job_number_and_is_negotiated_by_quantity(window, desk):
    line = LineWithBreaks(
        part="HP-4471 bracket",
        quantities=(5, 20),
        unit_prices=(900, 700),
        unit_margins=(600, 400),
        setup_hours=1,
        hours_each=0.5,
    )
    desk.form.show_rfq(Rfq(class_name="Economy", lines=(line,), reference="J-900"))
    set_cell(desk, "unit_price", "850/690")
    assert desk.form.rfq.lines[0].unit_margins == (550, 390)
    until(lambda: desk.breaks.isVisible() and not desk.breaks.busy)
    save(desk)
    assert desk.session.desk.read(part_history, "hp-4471").prices == [(5, 850), (20, 690)]
    page = quotes_page(window)
    type_into(page.text, "j-900")
    until(page.answers["negotiate"].isEnabled)
    told = page.chosen.breaks[0][1].terms[0]
    page.answers["negotiate"].trigger()
    which = dialog(QuantityDialog)
    pick(which.quantities[0], "20")
    click(which, "Negotiate")
    talk = dialog(NegotiationDialog)
    due = told.promise(page.session.scenario.time, MONDAY)
    assert talk.advice.whole.price == 20 * 690
    assert f"Their quote is for {page.session.formats.promise(due, long=True)}" in shown_text(talk)
    talk.reject()
    page.answers["won"].trigger()
    order = dialog(OrderDialog)
    pick(order.quantities[0], "20")
    click(order, "Book")
    until(lambda: page.session.state.book.find("J-900"))
    assert int(stored(desk)[0].lead_time) == told.days


@pytest.mark.parametrize("price", [5000, None])
def test_a_repeat_in_another_quantity_keeps_the_money_a_piece(desk, price):
    line = LineWithBreaks(part="SHAFT-9", quantity=20, hours_each=2)
    typed = Rfq(class_name="Economy", lines=(line,), hours=40, price=price, revenue=3000)
    scenario = desk.session.scenario
    desk.form.show_rfq(Rfq.of(scenario, typed.inquiry(scenario, MONDAY)))
    set_cell(desk, "quantity", "60")
    asked = desk.form.inquiry()
    assert (asked.price, asked.revenue, asked.hours) == (price and 15000, 9000, 120)


def test_a_revision_keeps_the_kind_of_quote_and_says_what_was_quoted(window, desk):
    live = desk.session.desk
    live.run(booking.save_quote, best_deal(live, "Economy"), MONDAY + timedelta(1), True)
    page = quotes_page(window)
    told = page.session.formats.term(page.chosen.stated_terms[0])
    press("Ctrl+E")
    assert f"which said {told}" in shown_text(desk)
    at_rest(desk)
    press("Ctrl+S")
    saving = dialog(SaveQuoteDialog)
    assert saving.firm.isChecked()
    assert saving.hold.isChecked()
    saving.reject()


def test_an_assumed_margin_is_never_above_the_price(session):
    asked = advice_for(session.situation(), "Economy", hours=40, price=900).whole
    assert asked.revenue == 900 * usual_margin_share(session.scenario, "Economy")
