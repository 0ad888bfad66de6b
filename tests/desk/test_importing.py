from datetime import date

import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, corrections, exporting, finishing, shop, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_production, read_quotes
from salesdesk.desk.importing.actions import run_import
from salesdesk.desk.store.records import ORDERS, Records
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.scenario_file import load_bundled
from salesdesk.quoting.advice import Advice
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Cancelled
from tests.exchange.files import empty_desk, imported, planned, records

ORDERS_FILE = "Ref,Customer,Class,Size,Due\nA,Acme,Rush,2,2027-02-01\nB,Bolt,Economy,1,2027-02-06"
QUOTES_FILE = (
    "Quote,Date,Class,Lead time,Outcome\n1,2026-05-04,Rush,3,won\n2,2026-05-05,Rush,9,lost"
)
LOG_FILE = "Job,Start,End\n" + "J,2026-05-08 15:00,2026-05-11 09:00\n" * 2


@pytest.fixture
def desk(where, clock):
    with empty_desk(where, clock) as made:
        yield made


def contents(desk):
    return [*desk.state().book.orders, *desk.read(read_quotes), *desk.read(read_production)]


def book_of(desk):
    return {order.reference: order for order in desk.state().book.orders}


@pytest.mark.parametrize(
    "text", [ORDERS_FILE, QUOTES_FILE, LOG_FILE, "Customer,Due\nA,2027-02-01\nA,2027-02-01"]
)
def test_importing_twice_doubles_nothing_and_one_undo_takes_it_back(desk, text):
    assert planned(desk, text).count("new") == 2
    assert contents(desk) == []
    imported(desk, text)
    once = contents(desk)
    assert imported(desk, text).count("unchanged") == 2
    assert contents(desk) == once
    assert len(once) == 2
    desk.run(undo.undo)
    assert contents(desk) == []
    desk.run(undo.redo)
    assert contents(desk) == once


@pytest.mark.parametrize("text", [ORDERS_FILE, QUOTES_FILE, LOG_FILE])
def test_cancelling_at_the_last_moment_stores_nothing(desk, text):
    def cancel_late(share):
        if share == 1:
            raise Cancelled

    with pytest.raises(Cancelled):
        desk.run(run_import, desk, planned(desk, text), cancel_late)
    assert (contents(desk), desk.revision()) == ([], 1)


def test_a_file_large_enough_to_be_stored_in_bulk(desk):
    rows = "".join(f"\nQ“{n},2026-05-04,Rush,{n % 9},won" for n in range(600))
    plan = imported(desk, f"Quote,Date,Class,Lead time,Outcome{rows}")
    assert set(desk.read(read_quotes)) == set(records(plan))
    assert (
        imported(desk, f"Quote,Date,Class,Lead time,Outcome{rows}".replace(",8,", ",9,")).count(
            "updated"
        )
        == 66
    )
    for _ in range(2):
        desk.run(undo.undo)
    assert contents(desk) == []


def test_an_update_keeps_what_the_file_leaves_out(desk, clock):
    imported(desk, ORDERS_FILE)
    before = book_of(desk)
    clock.advance(hours=2)
    assert imported(desk, "Ref,Due,Size\nA,2027-03-01,\nB,,3").count("updated") == 2
    after = book_of(desk)
    assert after["A"].due.day == date(2027, 3, 1)
    assert after["A"].first_due == before["A"].due
    assert after["A"].redated(before["A"].due) == before["A"]
    assert (after["B"].due, after["B"].inquiry.revenue) == (before["B"].due, 3 * 1950)


def test_orders_since_shipped_or_cancelled_leave_the_book(desk, clock):
    imported(desk, ORDERS_FILE)
    clock.advance(days=30)
    plan = imported(desk, "Ref,Status,Shipped date\nA,,2027-02-03\nB,Cancelled,")
    assert (len(plan.closed), book_of(desk)) == (2, {})
    assert desk.read(Records.get, ORDERS, "A").days_late == 1.5
    desk.run(undo.undo)
    assert list(book_of(desk)) == ["A", "B"]


def test_an_order_finished_here_is_not_opened_again(desk):
    imported(desk, ORDERS_FILE)
    desk.run(finishing.finish, "A")
    assert imported(desk, ORDERS_FILE).skipped == [(2, "was finished on this desk")]


def test_each_bad_row_is_listed_and_the_rest_come_in(desk):
    plan = imported(
        desk,
        "Ref,Customer,Class,Size,Due,Shipped\nA,x,Rush,1,2027-02-01,no\nA,x,Rush,1,2027-02-02\n"
        "B,x,Gold,1,2027-02-01\nC,x,Rush,0,2027-02-01\nD,x,Rush,1,9999-12-31\nE,x,Rush,1,\n"
        ",y,Rush,1,2027-02-01\nF,x,Rush,1,2027-02-01,yes\nG,x,Rush,1,2027-02-01,2027-01-30",
    )
    assert list(book_of(desk)) == ["A", "G"]
    causes = ["row 2", "“Gold”", "size", "year", "no due date", "no reference", "shipped"]
    assert [skip.row for skip in plan.skipped] == list(range(3, 10))
    assert all(cause in skip.reason for cause, skip in zip(causes, plan.skipped, strict=True))


def test_where_a_missing_class_comes_from(desk):
    imported(desk, ORDERS_FILE)
    text = "Ref,Customer,Tier,Due\nC,ACME,,2027-02-01\nD,New,,2027-02-01\nE,New,rush,2027-02-01"

    def classes(plan):
        return [order.inquiry.class_name for order in records(plan)]

    assert classes(planned(desk, text)) == ["Rush", "Standard", "Rush"]
    assert "1 row names no class" in " ".join(planned(desk, text).notes)
    assert classes(planned(desk, text, default_class="economy")) == ["Economy", "Economy", "Rush"]


def test_a_date_keeps_its_day_when_the_shop_is_closed_or_never_closes(desk, tmp_path, clock):
    with Desk.create(tmp_path / "b.desk", load_bundled("three_classes"), clock) as round_the_clock:
        for each in (desk, round_the_clock):
            imported(each, ORDERS_FILE)
            due = each.state().scenario.time.local(book_of(each)["B"].due.at)
            assert due.date() == date(2027, 2, 6)


def test_orders_without_dates_are_quoted_on_request(desk):
    text = "Ref,Due\n" + "".join(f"{number},\n" for number in range(40))
    refused = planned(desk, text)
    assert (
        refused.notes[0] == "No row could be imported. The file holds 40 orders, but no due dates."
    )
    imported(desk, text, quote_dates=True)
    on_time, _ = desk.situation().forecaster.standing
    assert len(on_time) == 40
    assert on_time.min() >= 0.85


def test_the_limit_on_open_orders_holds_in_a_preview_too(desk):
    with pytest.raises(InputError, match="5,001 open orders"):
        planned(desk, "Ref,Due\n" + "".join(f"{number},2027-02-01\n" for number in range(5001)))


def test_a_mapping_is_remembered_even_after_an_undo(desk):
    text = "Nummer,Wer,Bis\nA,Acme,2027-02-01"
    imported(desk, text, "column customer=Wer", "column due=Bis")
    desk.run(undo.undo)
    assert records(planned(desk, text))[0].inquiry.customer == "Acme"


def test_lead_times_and_lateness_come_from_dates_in_working_days(desk):
    text = (
        "Quote,Date,Promised,Delivered,Result\n1,2026-05-07,2026-05-12,2026-05-14,Won\n"
        "2,2026-05-07,,,No bid\n3,2026-05-07,,,lost\n4,2026-05-07,2026-05-12,,maybe"
    )
    plan = planned(desk, text)
    found = [(q.status, q.lead_time, q.days_late) for q in records(plan)]
    assert found == [("won", 3, 2), ("declined", None, None)]
    assert [skip.row for skip in plan.skipped] == [4, 5]


def test_an_import_never_overwrites_a_quote_made_here(desk):
    own = desk.run(booking.decline, make_inquiry(desk.state().scenario, "Rush"), None)
    for _ in range(2):
        imported(desk, f"Quote,Date,Lead time,Outcome\n{own.number},2026-05-04,3,won")
    foreign, kept = desk.read(read_quotes)
    assert (kept, foreign.number) == (own, f"{own.number} (imported)")


def booked_here(desk, customer):
    situation = desk.situation()
    advice = Advice(situation, make_inquiry(situation.scenario, "Rush", customer=customer))
    return desk.run(booking.book, advice.deal(advice.best))


def added_here(desk, customer):
    scenario = desk.state().scenario
    inquiry = make_inquiry(scenario, "Rush", customer=customer)
    return desk.run(corrections.add_order, inquiry, scenario.time.promise_for(date(2027, 2, 1)))


@pytest.mark.parametrize("customer", ["Acme", ""])
@pytest.mark.parametrize("make", [booked_here, added_here])
def test_an_order_made_here_is_not_overwritten_by_another_customers(desk, make, customer):
    assert make(desk, customer).reference == "1001"
    own = book_of(desk)["1001"]
    text = "Order,Customer,Due,Status\n1001,Other Ltd,2027-06-01,"
    assert "“1001”" in " ".join(imported(desk, text).notes)
    assert imported(desk, text).count("unchanged") == 1
    book = book_of(desk)
    assert (book.pop("1001 (imported)").inquiry.customer, book) == ("Other Ltd", {"1001": own})
    assert len(imported(desk, text + "Shipped").closed) == 1
    assert not imported(desk, text + "Shipped").closed
    assert book_of(desk) == {"1001": own}


def test_an_order_set_apart_is_exported_and_found_again(desk, tmp_path):
    booked_here(desk, "Acme")
    text = "Order,Customer,Due\n1001,Other Ltd,2027-06-01"
    imported(desk, text)
    exporting.export_orders(desk, tmp_path / "orders.csv")
    assert imported(desk, tmp_path / "orders.csv").count("unchanged") == 2
    desk.run(finishing.finish, "1001")
    assert imported(desk, text).count("unchanged") == 1


def test_the_same_customer_updates_an_order_and_an_imported_one_can_be_renamed(desk):
    booked_here(desk, "Acme")
    imported(desk, "Order,Customer,Due\n1002,Bolt,2027-06-01")
    plan = imported(desk, "Order,Customer,Due\n1001,ACME,2027-06-02\n1002,Bolt Ltd,2027-06-01")
    assert (plan.count("updated"), sorted(book_of(desk))) == (2, ["1001", "1002"])


def test_exports_come_back_unchanged_after_their_class_is_removed(desk, tmp_path):
    imported(desk, ORDERS_FILE)
    imported(desk, QUOTES_FILE)
    scenario = desk.state().scenario
    kept = tuple(each for each in scenario.classes if each.name != "Rush")
    desk.run(shop.set_scenario, replace(scenario, classes=kept), scenario)
    exporting.export_orders(desk, tmp_path / "orders.csv")
    exporting.export_history(desk, tmp_path / "quotes.csv")
    for source in (tmp_path / "orders.csv", tmp_path / "quotes.csv", "Ref,Size\nA,2\nB,1"):
        plan = imported(desk, source)
        assert (plan.count("unchanged"), plan.skipped) == (2, [])
    assert "“Rush”" in planned(desk, "Ref,Class,Due\nC,Rush,2027-02-01").skipped[0].reason


def test_a_log_over_a_weekend_can_count_working_hours_only(desk):
    by_the_clock = planned(desk, LOG_FILE)
    assert records(by_the_clock)[0].hours == 66
    assert "working hours only" in by_the_clock.notes[0]
    assert records(planned(desk, LOG_FILE, working_hours=True))[0].hours == 3
