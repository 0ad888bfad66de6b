from datetime import UTC, date, datetime, timedelta

import pytest

from salesdesk.desk import booking, corrections, finishing
from salesdesk.desk.desk import Desk
from salesdesk.desk.queries import find_past_orders
from salesdesk.desk.weekly_report import weekly_report
from salesdesk.fitting.promises import PromisesKept
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario_file import load_scenario
from tests.exchange.files import imported
from tests.shops import best_deal


def test_promises_kept_and_quotes_waiting(where, clock):
    with Desk.create(where, load_scenario("sample"), clock, "rep", book=OrderBook()) as desk:
        kept, moved, missed = (
            desk.run(booking.book, best_deal(desk, "Standard"), key) for key in "ABC"
        )
        desk.run(finishing.finish, kept.reference)
        later = desk.state().scenario.time.promise_after(clock.now, 30)
        desk.run(corrections.set_due_dates, [(moved, later)])
        for days in (30, 1, 25):
            desk.run(booking.save_quote, best_deal(desk), clock.now + timedelta(days=days), False)
        clock.advance(days=21)
        desk.run(finishing.finish, moved.reference)
        late = desk.run(finishing.finish, missed.reference).days_late
        report = weekly_report(desk, desk.situation(), desk.state().settings)
        assert [each.reference for each in desk.read(find_past_orders, " c ")] == ["C"]
    counts = [(k.finished, k.on_time, k.moved, k.on_time_first) for k in report.kept.values()]
    assert counts[:2] == [(2, 1, 1, 0), (3, 2, 1, 1)]
    assert report.kept[1].mean_days_late == late > 0
    assert [(quote.expires_at - clock.now).days for quote in report.quotes] == [4, 9]
    assert (report.expired_quotes, report.open_orders, report.in_trouble) == (1, 0, [])


@pytest.mark.parametrize("by_import", [False, True])
def test_an_order_without_a_quote_counts_against_both_its_dates(where, clock, by_import):
    shop = load_scenario("sample")
    third, fifth = (shop.time.promise_for(date(2027, 2, day)) for day in (3, 5))
    with Desk.create(where, shop, clock, "rep", book=OrderBook()) as desk:
        order = desk.run(corrections.add_order, make_inquiry(shop, "Standard"), third, "A")
        if by_import:
            imported(desk, "Order,Due\nA,2027-02-05")
        else:
            desk.run(corrections.set_due_dates, [(order, fifth)])
        clock.now = datetime(2027, 2, 4, 12, tzinfo=UTC)
        desk.run(finishing.finish, "A")
        report = weekly_report(desk, desk.situation(), desk.state().settings)
    assert report.kept[1] == PromisesKept(
        finished=1, on_time=1, on_time_first=0, moved=1, mean_days_late=None
    )
