"""Quotes that wait for an answer: their terms, quantities, revisions and documents."""

from datetime import date, timedelta

import msgspec
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.desk import booking, finishing, shop
from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_quotes
from salesdesk.desk.part_history import part_history
from salesdesk.desk.queries import QuoteSearch, find_quotes
from salesdesk.desk.quote_log import RevisedMeanwhile, SeenQuote
from salesdesk.desk.recheck import StaleOffer
from salesdesk.desk.state import Settings
from salesdesk.desk.waiting_quotes import is_due_a_call, note_call, trouble_with
from salesdesk.model.lines import WantedDelivery
from salesdesk.model.quote_orders import OrderedChoice
from salesdesk.model.quote_terms import Term
from salesdesk.model.rfq import LineWithBreaks, Rfq
from salesdesk.model.routes import ProductStep
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.firm_date import firm_deal
from salesdesk.support.errors import InputError
from tests.shops import MONDAY, advice_for

MONTH = MONDAY + timedelta(30)
MANIFOLD = LineWithBreaks(
    part="BH-2210 manifold",
    quantities=(10, 50, 150),
    unit_prices=(364, 318, 309),
    steps=(ProductStep(wait="Bar", days=3), ProductStep(at="Mills", setup_hours=2, hours_each=0.4)),
)
PLAIN = Rfq(class_name="Jobbing", customer="Harlow Pumps", price=9000, revenue=6000)


@pytest.fixture
def desk(where, clock):
    """The sample machine shop, with an empty book."""
    scenario = replace(load_scenario("sample_machine_shop"), orders=())
    with Desk.create(where, scenario, clock, "first rep") as made:
        yield made


def deal_for(desk, rfq=PLAIN, firm_until=None):
    situation = desk.situation()
    advice = Advice(situation, rfq.inquiry(situation.scenario, situation.now))
    deal = advice.deal(advice.best_or_safe)
    if firm_until:
        advice, deal = firm_deal(advice, deal, rfq, firm_until)
    return with_breaks(advice, deal, rfq)


def saved(desk, rfq=PLAIN, revises=None):
    return desk.run(booking.save_quote, deal_for(desk, rfq), MONTH, False, revises)


def with_lines(*lines, **details):
    return Rfq(class_name="Jobbing", lines=lines, **details)


def fill_the_mills(desk):
    for _ in range(8):
        advice = advice_for(desk.situation(), "Rush", hours=90, route="Milled")
        desk.run(booking.book, advice.deal_for(4.0))


def test_a_lead_time_counts_from_the_day_of_the_order(desk, clock):
    quote, time = saved(desk), desk.state().scenario.time
    [term] = quote.terms
    assert (term.firm, term.days) == (None, time.working_dates_until(MONDAY, quote.due))
    clock.now += timedelta(14, hours=5)
    order = desk.run(
        booking.win_saved, SeenQuote(quote.number), None, OrderedChoice(), "J-7", " PO  12 "
    )
    assert order.due.day == quote.due.day + timedelta(14)
    assert (order.reference, order.inquiry.their_order) == ("J-7", "PO 12")
    [won] = desk.read(read_quotes)
    assert (won.due, won.terms, won.answered_at) == (order.due, quote.terms, clock.now)


@pytest.mark.parametrize(
    ("term", "ordered", "due"),
    [
        (Term(days=1), timedelta(4), date(2027, 1, 18)),
        (Term(days=1), timedelta(5), date(2027, 1, 18)),
        (Term(days=0), timedelta(), date(2027, 1, 11)),
        (Term(days=0), timedelta(hours=12), date(2027, 1, 12)),
        (Term(days=15), timedelta(hours=-8), date(2027, 2, 1)),
        (Term(weeks=3), timedelta(2), date(2027, 2, 3)),
        (Term(weeks=1), timedelta(6), date(2027, 1, 22)),
    ],
)
def test_the_date_that_a_lead_time_gives(term, ordered, due):
    assert term.promise(load_scenario("sample").time, MONDAY + ordered).day == due


def test_weeks_are_rounded_up(desk):
    desk.run(shop.set_settings, Settings(lead_time_in_weeks=True))
    quote = saved(desk)
    spare = 7 * quote.terms[0].weeks - (quote.due.day - MONDAY.date()).days
    assert 0 <= spare < 7


@pytest.mark.parametrize("hold", [False, True])
def test_a_firm_date_is_safe_even_for_an_order_on_its_last_day(desk, clock, hold):
    last, rfq = MONDAY + timedelta(21, hours=7), replace(PLAIN, ready_days=4.0)
    at_once = deal_for(desk, rfq)
    quote = desk.run(booking.save_quote, deal_for(desk, rfq, last), last, hold)
    assert quote.terms == (Term(firm=quote.due),)
    assert quote.due.at > at_once.due.at
    clock.now = last - timedelta(minutes=1)
    order = desk.run(booking.win_saved, SeenQuote(quote.number))
    assert (order.due, order.inquiry.ordered_by) == (quote.due, None)
    assert order.inquiry.material_ready > last
    assert desk.situation().forecaster.standing.on_time[0] >= 0.84


def test_a_lead_time_that_the_shop_can_no_longer_keep_is_flagged_and_checked(desk):
    quote = saved(desk, replace(PLAIN, class_name="Rush", route="Milled"))
    assert trouble_with(desk.situation(), quote) is None
    fill_the_mills(desk)
    assert trouble_with(desk.situation(), quote).on_time < 0.5
    with pytest.raises(StaleOffer) as refusal:
        desk.run(booking.win_saved, SeenQuote(quote.number))
    fresh = refusal.value.fresh
    assert fresh.offer.on_time_probability >= 0.85
    assert desk.run(booking.win_saved, SeenQuote(quote.number), fresh).due == fresh.due


def test_wanted_dates_that_are_still_safe_outrank_the_lead_time(desk, clock):
    days = date(2027, 1, 27), date(2027, 4, 7)
    batches = tuple(WantedDelivery(20, day) for day in days)
    line = LineWithBreaks(
        part="Cover", quantity=40, unit_price=200, hours_each=0.5, deliveries=batches
    )
    quote = saved(desk, with_lines(line))
    assert [due.day for due in quote.dues] == list(days)
    clock.now += timedelta(14)
    desk.run(booking.win_saved, SeenQuote(quote.number))
    first, second = (order.due.day for order in desk.state().book.orders)
    assert days[0] < first < date(2027, 2, 10)
    assert second == days[1]


def test_the_quantity_that_wins_has_its_own_price_and_date(desk, clock):
    quote = saved(desk, with_lines(MANIFOLD))
    days = [each.terms[0].days for each in quote.breaks[0]]
    assert days[0] <= days[1] < days[2]
    for quantities, cause in (((), "name the one"), ((70,), "70 was not quoted, only 10/50/150")):
        with pytest.raises(InputError, match=cause):
            desk.run(booking.win_saved, SeenQuote(quote.number), None, OrderedChoice(quantities))
    assert desk.read(read_quotes) == [quote]
    before = desk.state().scenario
    renamed = with_mills_renamed(before)
    desk.run(shop.set_scenario, renamed, before, None, {"Mills": "VMC"})
    order = desk.run(booking.win_saved, SeenQuote(quote.number), None, OrderedChoice((150,)))
    assert (order.inquiry.price, order.inquiry.hours) == (150 * 309, 62)
    assert "VMC" in [step.at for step in order.inquiry.steps]
    assert before.time.working_dates_until(MONDAY, order.due) == days[2]


def with_mills_renamed(scenario):
    text = msgspec.json.encode(scenario).replace(b'"Mills"', b'"VMC"')
    return msgspec.json.decode(text, type=type(scenario))


def test_the_largest_quantities_of_several_lines_can_be_kept_together(desk):
    quote = saved(desk, with_lines(*(replace(MANIFOLD, part=f"M{n}") for n in range(4))))
    assert quote.together[0].days > max(line[2].terms[0].days for line in quote.breaks)
    assert trouble_with(desk.situation(), quote) is None
    order = desk.run(booking.win_saved, SeenQuote(quote.number), None, OrderedChoice((150,) * 4))
    assert order.due == quote.together[0].promise(desk.state().scenario.time, MONDAY)


def test_an_order_takes_the_longest_of_its_lines(desk):
    falling = replace(MANIFOLD, quantities=(150, 10), unit_prices=(309, 364))
    quote = saved(desk, with_lines(falling, LineWithBreaks(part="Cap", hours_each=1)))
    assert quote.breaks[0][1].terms[0].days < quote.breaks[1][0].terms[0].days
    assert (
        desk.run(booking.win_saved, SeenQuote.of(quote), None, OrderedChoice((10,))).due
        == quote.due
    )


def test_a_quote_is_won_once(desk, other):
    quote = saved(desk)
    order = desk.run(booking.win_saved, SeenQuote.of(quote))
    again = [(booking.win_saved, SeenQuote.of(quote)), (booking.lose_saved, SeenQuote.of(quote))]
    for action in (
        *again,
        (booking.book, deal_for(other), "", OrderedChoice(), SeenQuote.of(quote)),
    ):
        with pytest.raises(InputError, match=f"won already, as order {order.reference}"):
            other.run(*action)
    assert len(desk.state().book.orders) == 1


def test_two_reps_who_revise_at_once_lose_nothing(desk, other):
    first = saved(desk)
    saved(desk, replace(PLAIN, price=8000), SeenQuote.of(first))
    with pytest.raises(RevisedMeanwhile, match="first rep has revised Q-1001") as refusal:
        saved(other, replace(PLAIN, price=7000), SeenQuote.of(first))
    with pytest.raises(RevisedMeanwhile):
        other.run(booking.win_saved, SeenQuote.of(first))
    third = saved(other, replace(PLAIN, price=7000), SeenQuote.of(refusal.value.latest))
    assert desk.read(read_quotes) == [third]
    assert [q.inquiry.price for q in (*third.earlier, third)] == [9000, 8000, 7000]
    assert third.label == "Q-1001 rev. 3"


def test_a_revision_takes_the_place_of_the_held_slot(desk):
    last = MONDAY + timedelta(3)
    quote = desk.run(booking.save_quote, deal_for(desk, PLAIN, last), last, True)
    assert len(desk.state().book.orders) == 1
    saved(desk, revises=SeenQuote.of(quote))
    assert desk.state().book.orders == ()


def test_a_call_is_due_after_a_silence_and_before_the_expiry(desk, clock):
    scenario = desk.state().scenario
    patient = replace(scenario, classes=tuple(replace(k, answer_days=10) for k in scenario.classes))
    quote = saved(desk)
    due = [is_due_a_call(patient, quote, MONDAY + timedelta(n)) for n in (1, 11, 15)]
    assert due == [False, False, True]
    clock.now += timedelta(22)
    called = desk.run(note_call, SeenQuote.of(quote))
    assert [is_due_a_call(patient, called, MONDAY + timedelta(n)) for n in (23, 29)] == [
        False,
        True,
    ]


def test_search_and_sort(desk, clock):
    texts = {"their_reference": "RFQ 5521", "their_order": "PO-88", "notes": "Ask\nfor Jo"}
    saved(desk, with_lines(MANIFOLD, wanted=date(2027, 3, 1), **texts))
    saved(desk, replace(PLAIN, lines=(LineWithBreaks(part="axle", hours_each=3),)))

    def found(**search):
        return [q.number[-1] for q in desk.read(find_quotes, QuoteSearch(**search), clock(), 0, 9)]

    for text in ("5521", "po-88", "ask jo", "bh-2210", "2027-03-01"):
        assert found(text=text) == ["1"]
    assert found(text="1 March", wanted=date(2027, 3, 1)) == ["1"]
    assert (found(sort="price"), found(sort="part")) == (["2", "1"], ["1", "2"])


def test_a_known_part_has_its_last_prices_and_what_it_took(desk, clock):
    quote = saved(desk, with_lines(MANIFOLD, transit=0.0))
    order = desk.run(booking.win_saved, SeenQuote.of(quote), None, OrderedChoice((50,)))
    for days in (3, 4):
        clock.now += timedelta(days)
        desk.run(finishing.finish_step, order.reference)
    known = desk.read(part_history, "bh-2210  MANIFOLD")
    assert (known.prices, known.line) == ([(10, 364), (50, 318), (150, 309)], MANIFOLD)
    hours = 2 * desk.state().scenario.time.hours_a_day
    assert known.made[1:] == (50, 22, pytest.approx(hours), pytest.approx(5))
    assert desk.read(part_history, "BH-2210").quote
    assert desk.read(part_history, "BH-22").quote is None
