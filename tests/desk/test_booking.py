from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, corrections, finishing, queries, shop, undo
from salesdesk.desk.queries import QuoteSearch
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.recheck import StaleOffer
from salesdesk.desk.store.records import QUOTES
from salesdesk.support.errors import InputError
from tests.shops import MONDAY, advice_for, best_deal, references, with_classes

NEXT_WEEK = MONDAY + timedelta(7)
AWKWARD = "<b>A&B</b>'; --"


def quotes(desk, **search):
    return desk.read(queries.find_quotes, QuoteSearch(**search), desk.clock(), 0, 100)


def test_booking_stores_the_date_the_position_and_the_log(desk):
    deal = best_deal(desk, customer=AWKWARD)
    order = desk.run(booking.book, deal)
    assert references(desk).index(order.reference) + 1 == deal.offer.position
    assert (order.due, order.inquiry.customer) == (deal.due, AWKWARD)
    [logged] = quotes(desk, text="a&b</b>'; --")
    assert (logged.status, logged.order, logged.rep, logged.given_up) == (
        "won",
        "1008",
        "first rep",
        0,
    )
    assert logged.on_time == pytest.approx(deal.offer.on_time_probability)
    assert [(c.name, c.class_name) for c in desk.read(queries.find_customers, "<B>")] == [
        (AWKWARD, "Rush")
    ]


def test_a_negotiated_booking_stores_its_terms(desk):
    advice = advice_for(desk.situation(), "Rush")
    terms = advice.negotiate(date(2027, 1, 12))
    order = desk.run(booking.book, advice.deal(terms.offer, 400, terms.deadline))
    assert (order.due.day, order.surcharge) == (date(2027, 1, 12), 400)
    assert references(desk)[terms.offer.position - 1] == order.reference
    assert quotes(desk)[0].deadline == terms.deadline


def test_lost_and_declined_are_logged_and_leave_the_book(desk):
    before, deal = references(desk), best_deal(desk)
    desk.run(booking.lose, deal)
    desk.run(booking.decline, deal.inquiry, deal.advised)
    declined, lost = quotes(desk)
    assert (lost.status, lost.due, declined.status, declined.due) == (
        "lost",
        deal.due,
        "declined",
        None,
    )
    assert declined.given_up == deal.offer.expected_gain
    assert references(desk) == before


def test_two_reps_cannot_sell_the_same_slot(desk, other):
    mine = best_deal(desk)
    other.run(booking.book, best_deal(other))
    revision = desk.revision()
    with pytest.raises(StaleOffer) as refusal:
        desk.run(booking.book, mine)
    stale = refusal.value
    assert desk.revision() == revision
    assert stale.honoured.due == mine.due
    assert stale.honoured.offer.worth < mine.offer.worth
    assert desk.run(booking.book, stale.honoured).due == mine.due


def test_the_clock_makes_an_offer_stale_only_in_time(desk, clock):
    deal = best_deal(desk)
    clock.advance(minutes=3)
    assert desk.run(booking.book, deal).due == deal.due
    deal = best_deal(desk, "Standard")
    clock.advance(days=8)
    with pytest.raises(StaleOffer):
        desk.run(booking.book, deal)


def test_new_parameters_make_an_offer_stale(desk, other):
    deal, scenario = best_deal(desk), desk.state().scenario
    other.run(shop.set_scenario, with_classes(scenario, arrival_rate=2.0), scenario)
    with pytest.raises(StaleOffer):
        desk.run(booking.book, deal)


def test_a_held_slot_counts_until_it_expires(desk, clock):
    free = best_deal(desk, "Standard").offer.worth
    quote = desk.run(booking.save_quote, best_deal(desk), MONDAY + timedelta(minutes=5), True)
    assert quote.number in references(desk)
    assert best_deal(desk, "Standard").offer.worth < free
    clock.advance(minutes=6)
    assert quote.number not in references(desk)
    assert (quotes(desk, status="open"), quotes(desk, status="expired")) == ([], [quote])
    assert desk.run(booking.win_saved, SeenQuote(quote.number)).due == quote.due


@pytest.mark.parametrize("answer", [booking.win_saved, booking.lose_saved])
def test_an_answer_frees_the_held_slot_once(desk, answer):
    quote = desk.run(booking.save_quote, best_deal(desk), NEXT_WEEK, True)
    desk.run(answer, SeenQuote(quote.number))
    assert quote.number not in references(desk)
    assert len(references(desk)) == (8 if answer is booking.win_saved else 7)
    refusal = "won already, as order 1008" if answer is booking.win_saved else "not open any more"
    with pytest.raises(InputError, match=refusal):
        desk.run(booking.win_saved, SeenQuote(quote.number))


def test_a_held_slot_never_starts(desk):
    quote = desk.run(booking.save_quote, best_deal(desk), NEXT_WEEK, True)
    while running := desk.state().book.running:
        assert running[0][0].status == "open"
        desk.run(finishing.finish, running[0][0].reference)
    assert references(desk) == [quote.number]
    assert (
        desk.run(booking.win_saved, SeenQuote(quote.number)).reference
        == desk.state().book.running[0][0].reference
    )


def test_a_saved_quote_without_a_hold_is_checked_when_it_is_won(desk):
    quote = desk.run(booking.save_quote, best_deal(desk), NEXT_WEEK, False)
    desk.run(booking.book, best_deal(desk))
    with pytest.raises(StaleOffer) as refusal:
        desk.run(booking.win_saved, SeenQuote(quote.number))
    order = desk.run(booking.win_saved, SeenQuote(quote.number), refusal.value.honoured)
    assert desk.read(lambda records: records.get(QUOTES, quote.number)).order == order.reference


def test_search_filters_and_sorts(desk):
    for customer, class_name in [("Zürich 100%", "Rush"), ("alpha", "Economy"), ("Beta_1", "Rush")]:
        desk.run(booking.lose, best_deal(desk, class_name, customer=customer))

    def found(**search):
        return [quote.inquiry.customer for quote in quotes(desk, **search)]

    assert found(sort="customer", descending=False) == ["alpha", "Beta_1", "Zürich 100%"]
    assert found(text="ZÜR") == found(text="%") == ["Zürich 100%"]
    assert found(text="_") == ["Beta_1"]
    assert found(class_name="Economy") == ["alpha"]
    assert found(status="won") == []


def test_renaming_a_class_carries_its_orders_and_history(desk):
    desk.run(booking.book, best_deal(desk, customer="Someone"))
    old = desk.state().scenario
    new = replace(old, classes=(replace(old.classes[0], name="Express"), *old.classes[1:]))
    desk.run(shop.set_scenario, new, old, {"Rush": "Express"})
    assert "Rush" not in {order.inquiry.class_name for order in desk.state().book.orders}
    assert len(quotes(desk, class_name="Express")) == 1
    assert desk.read(queries.find_customers, "some")[0].class_name == "Express"
    with pytest.raises(InputError, match="changed meanwhile"):
        desk.run(shop.set_scenario, old, old)


def change_shop(desk, change):
    scenario = desk.state().scenario
    desk.run(shop.set_scenario, change(scenario), scenario)


def empty_the_book(desk):
    for reference in references(desk):
        desk.run(corrections.cancel, reference)


def test_under_fcfs_a_won_slot_and_an_undone_cancellation_keep_their_place(desk, other):
    change_shop(desk, lambda scenario: replace(scenario, policy="fcfs"))
    quote = desk.run(booking.save_quote, best_deal(desk, "Economy"), NEXT_WEEK, True)
    desk.run(corrections.cancel, "1003")
    later = other.run(booking.book, best_deal(other, "Standard"))
    desk.run(undo.undo)
    won = desk.run(booking.win_saved, SeenQuote(quote.number))
    assert references(desk) == [*map(str, range(1001, 1008)), won.reference, later.reference]


def test_in_an_idle_shop_an_order_pays_for_starting_before_a_held_slot(desk):
    empty_the_book(desk)
    desk.run(booking.save_quote, best_deal(desk), NEXT_WEEK, True)
    advice = advice_for(desk.situation(), "Economy", size=5)
    offer = advice.near(14)
    assert (offer.position, offer.harms_others, advice.best) == (1, True, None)
    desk.run(booking.book, advice.deal(offer))
    assert desk.situation().forecaster.standing[0][1] == pytest.approx(
        advice.delays(offer)[0].on_time_after
    )


def test_an_on_time_minimum_raised_since_the_quote_makes_it_stale(desk):
    deal = best_deal(desk)
    change_shop(desk, lambda scenario: replace(scenario, policy="h1"))
    change_shop(desk, lambda scenario: with_classes(scenario, min_on_time=0.99))
    with pytest.raises(StaleOffer):
        desk.run(booking.book, deal)


def test_a_saved_quote_can_be_won_after_its_class_is_removed(desk):
    quote = desk.run(booking.save_quote, best_deal(desk), NEXT_WEEK, True)
    change_shop(desk, lambda scenario: replace(scenario, classes=scenario.classes[1:]))
    assert desk.run(booking.win_saved, SeenQuote(quote.number)).inquiry == quote.inquiry
