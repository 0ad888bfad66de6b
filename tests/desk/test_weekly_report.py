from datetime import timedelta

from salesdesk.desk import booking, corrections, finishing
from salesdesk.desk.desk import Desk
from salesdesk.desk.queries import find_past_orders
from salesdesk.desk.weekly_report import weekly_report
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario_file import load_scenario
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
    assert [(k.finished, k.on_time, k.moved) for k in report.kept[:2]] == [(2, 1, 1), (3, 2, 1)]
    assert report.kept[0].mean_days_late == late > 0
    assert [(quote.expires_at - clock.now).days for quote in report.quotes] == [4, 9]
    assert (report.expired_quotes, report.open_orders, report.in_trouble) == (1, 0, [])
