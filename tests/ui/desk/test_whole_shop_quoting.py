from dataclasses import replace
from datetime import date

import pytest

from salesdesk.desk import booking
from salesdesk.desk.desk import Desk
from salesdesk.ui.common.background import Runner
from salesdesk.ui.desk.save_dialog import SaveQuoteDialog
from salesdesk.ui.quotes.answer_dialogs import OrderDialog
from salesdesk.ui.quotes.document_dialog import DocumentDialog
from salesdesk.ui.quotes.page import QuotesPage
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.quoting.stale_dialog import StaleDialog
from salesdesk.ui.shop.steps_editor import StepsDialog
from tests.shops import best_deal
from tests.ui.driving import (
    activate,
    at_rest,
    click,
    dialog,
    pick,
    press,
    shown_text,
    type_into,
    type_on,
    until,
)


def test_before_the_first_forecast_the_book_is_shown_with_the_reason(open_page, gate, monkeypatch):
    monkeypatch.setattr("salesdesk.ui.quoting.sampler.needs_compiling", lambda: True)
    gate.clear()
    page = open_page()
    until(lambda: "Compiling the forecast" in shown_text(page))
    assert len(page.board.timeline.shown) == 25
    page.show_order("1025")
    gate.set()
    until(lambda: page.board.standing, 180)
    assert "Compiling" not in shown_text(page)
    assert page.board.timeline.selected.reference == "1025"
    assert page.board.timeline.verticalScrollBar().value() > 0


def test_a_whole_inquiry_by_keyboard_and_what_is_remembered_of_its_customer(shop_page):
    page, form = shop_page, shop_page.form
    assert page.board.left_side.widget(1).isHidden()
    press("Ctrl+N")
    type_on("Zeta")
    press("Alt+2", "Ctrl+Shift+H")
    type_on("24h\t3000\t19 Jan\t2")
    at_rest(page)
    assert page.board.card.date.text() == "Pays from $5,000"
    assert "For Wednesday, 27 January" in shown_text(page)
    assert "Margin $1,380 (assumed 46%)" in shown_text(page)
    assert "Material until Tue, 19 Jan, then" in shown_text(page)
    press("Ctrl+Shift+K")
    at_rest(page)
    assert page.board.card.date.text() == "Wednesday, 27 January"
    for fact in ("Ships Mon, 25 Jan", "Material until Tue, 19 Jan, then", "would cost the shop"):
        assert fact in shown_text(page)
    until(lambda: not page.board.plot.busy)
    assert page.board.plot.isVisible()
    press("Ctrl+Return")
    booked = at_rest(page).find("1026")
    assert booked.inquiry.hours == pytest.approx(24)
    assert (booked.due.day, booked.inquiry.price) == (date(2027, 1, 27), 3000)

    type_into(form.customer, "zeta")
    at_rest(page)
    form.customer.completer().popup().hide()
    asked = page.board.advice.inquiry
    assert (asked.class_name, asked.transit_days, asked.always_quote) == ("Jobbing", 2, True)
    type_on("x")
    at_rest(page)
    assert (form.transit.text(), form.key_account.isChecked()) == ("", False)


def test_keys_wait_for_the_date_of_what_was_typed(shop_page, gate):
    page, board = shop_page, shop_page.board
    press("2")
    at_rest(page)
    usual = board.deal.due
    gate.clear()
    type_into(page.form.material, "20 Jan")
    press("Ctrl+Return")
    assert board.deal is None
    until(lambda: board.card.date.text() == "One moment")
    gate.set()
    until(lambda: page.session.state.book.find("1026"))
    booked = at_rest(page).find("1026")
    assert booked.inquiry.material_ready.date() == date(2027, 1, 20)
    assert booked.due.day > usual.day

    gate.clear()
    press("2", "Ctrl+Return", "3", "Alt+Right", "Alt+Right")
    gate.set()
    assert len(at_rest(page).orders) == 28
    assert board.deal.offer.lead_time == pytest.approx(board.advice.best.lead_time + 2)


def test_route_hours_by_step_own_steps_and_a_margin_above_the_price(shop_page):
    page, form = shop_page, shop_page.form

    def steps():
        return [(step.name, step.hours or step.days) for step in form.inquiry().steps]

    press("2")
    pick(form.route, "Repair")
    type_into(form.hours, "8 + 90 min")
    assert steps() == [("Lathes", 8), ("Mills", 1.5)]
    type_on("+1")
    assert "or 2 for Lathes + Mills" in shown_text(page)
    type_into(form.hours, "8+2")
    press("Ctrl+Shift+E")
    editing = dialog(StepsDialog)
    click(editing, "Add work")
    added = editing.editor.rows[-1]
    pick(added.place, "Wait")
    press("Return")
    assert "Step 3: name the wait" in shown_text(editing)
    type_on("\tPainting\t4")
    added.buttons[0].click()
    click(editing, "Use these")
    assert steps() == [("Lathes", 8), ("Painting", 4), ("Mills", 2)]
    activate(page)
    type_into(form.price, "4000")
    press("Ctrl+J")
    type_on("90%")
    at_rest(page)
    assert "4 days' painting" in page.board.card.cause.text()
    type_into(form.money.margin, "5000")
    assert "The margin, $5,000, is above the price, $4,000" in shown_text(page)


def test_negotiation_asks_a_round_fee_and_proposes_only_safe_dates(shop_page, gate):
    press("2", "Ctrl+G")
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, "Friday")
    until(lambda: talk.terms)
    assert talk.verdict.text() == "Not safe to promise"
    click(talk, "Use that date")
    until(lambda: talk.terms)
    assert talk.terms.offer.keeps_minimums
    fee, money = talk.deal.surcharge, shop_page.session.formats.money
    assert fee >= max(talk.terms.surcharge, shop_page.session.scenario.min_rush_fee) > 0
    assert talk.verdict.text() == f"Ask {money(fee)} more"
    assert "the shop's least rush fee" in talk.panel.advice_text.text()
    assert talk.panel.sums.lines[-1][0].startswith("Surcharge")
    type_into(talk.deadline, "1 Feb")
    press("Ctrl+Return")
    booked = until(lambda: shop_page.session.state.book.find("1026"))
    assert (booked.due.day, booked.surcharge) == (date(2027, 2, 1), 0)


def test_a_stale_offer_saved_printed_and_won_on_the_quotes_page(shop_page, clock, qtbot):
    page = shop_page
    press("2")
    type_into(page.form.transit, "2")
    type_into(page.form.price, "6000")
    at_rest(page)
    told = page.board.deal.due

    def book_a_large_order():
        with Desk.open(page.session.desk.location, clock, "another rep") as other:
            other.run(booking.book, best_deal(other, "Rush", hours=40, revenue=1e6))

    Runner(page).start(lambda _: book_a_large_order(), lambda _: page.session.poll(), pytest.fail)
    until(lambda: len(page.board.standing) == 28)
    assert page.board.deal.due.day == told.day == date(2027, 1, 22)
    press("Ctrl+S")
    click(dialog(SaveQuoteDialog), "Save")
    stale = dialog(StaleDialog)
    until(stale.honour.isVisible)
    click(stale, "Honour")
    until(lambda: "Saved quote" in shown_text(page))
    click(page, "Document")
    document = dialog(DocumentDialog)
    text = document.preview.toPlainText()
    assert "Delivered 9 working days from your order" in text
    document.reject()

    quotes = QuotesPage(page.session)
    qtbot.addWidget(quotes)
    quotes.show()
    until(lambda: quotes.chosen)
    activate(quotes)
    press("Ctrl+G")
    type_into(dialog(NegotiationDialog).deadline, "5 Feb")
    press("Ctrl+Return")
    click(dialog(OrderDialog), "Book")
    assert until(lambda: page.session.state.book.find("1027")).inquiry.transit_days == 2


def test_chances_count_later_orders_once_the_shop_has_been_simulated(shop_page):
    board = shop_page.board
    press("2")
    at_rest(shop_page)
    assert "later orders yet" not in shown_text(shop_page)
    solution = replace(board.situation.solution, on_time_map=None)
    board.set_situation(replace(board.situation, solution=solution), keep_date=True)
    at_rest(shop_page)
    assert "do not count later orders yet" in shown_text(board.card)
    solution = replace(solution, minimums_as_shown=False)
    solution = replace(solution, on_time_map=lambda names, raw, *_: 0 * raw + 0.8)
    board.set_situation(replace(board.situation, solution=solution), keep_date=True)
    at_rest(shop_page)
    assert "80% on time" in board.card.chances.text()
    assert {row.on_time for row in board.timeline.rows} == {0.8}
    assert "later orders yet" not in shown_text(shop_page)


def test_a_date_that_the_material_rules_out_is_explained_and_never_called_free(shop_page):
    page = shop_page
    press("1", "Ctrl+Shift+H")
    type_on("8h\t9000\t15 Feb")
    at_rest(page)
    assert "customers of the class Rush hardly wait that long" in shown_text(page)
    press("Ctrl+G")
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, "15 Feb")
    until(lambda: talk.terms and not talk.plot.busy)
    assert talk.verdict.text() == "Not safe to promise"
    assert "loses nothing" not in shown_text(talk)
    top = talk.plot.getPlotItem().viewRange()[1][1]
    assert top < talk.advice.deadline_prices()[0].max() / 2
    talk.reject()
