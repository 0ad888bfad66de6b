"""Following a file that the ERP writes."""

import os
import sys
import time
from datetime import date
from types import SimpleNamespace

import pytest

from salesdesk.desk import booking, corrections, finishing, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.link import guards
from salesdesk.desk.link.following import AlreadyApplied, apply_check, check_link, note_in_step
from salesdesk.desk.link.watcher import Watcher
from salesdesk.desk.store.records import ORDERS, Records
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.lines import RfqLine, WantedDelivery
from tests.exchange.files import ErpFile, empty_desk
from tests.shops import best_deal

HEADER = "Order,Customer,Due,Hours,Status"
ROWS = [f"SO-{n},Customer {n},2027-02-0{n},8,Open" for n in range(1, 7)]


@pytest.fixture
def erp(tmp_path):
    return ErpFile(tmp_path / "open.csv", HEADER).write(*ROWS)


@pytest.fixture
def desk(tmp_path, clock, erp):
    with empty_desk(tmp_path / "shop.desk", clock) as made:
        erp.link(made, complete=True)
        yield made


def book_of(desk):
    return {order.reference: order for order in desk.state().book.orders}


def sync(desk, **options):
    check = check_link(desk, **options)
    assert check.problem is None
    return desk.run(apply_check, desk, check)


def book_here(desk, customer, day, **asked):
    scenario = desk.state().scenario
    inquiry = make_inquiry(scenario, "Rush", customer=customer, **asked)
    return desk.run(corrections.add_order, inquiry, scenario.time.promise_for(day))


def test_new_changed_and_gone_are_shown_applied_and_undone(desk, erp):
    before = book_of(desk)
    erp.write(ROWS[1].replace(",8,", ",16,"), *ROWS[2:], "SO-7,New,2027-02-09,8,Open")
    plan = check_link(desk).plan
    assert (plan.count("new"), plan.count("updated"), plan.gone) == (1, 1, {"SO-1"})
    assert book_of(desk) == before
    sync(desk)
    assert (sorted(book_of(desk))[0], book_of(desk)["SO-2"].inquiry.size) == ("SO-2", 2)
    assert desk.read(Records.get, ORDERS, "SO-1").status == "finished"
    desk.run(undo.undo)
    assert (book_of(desk), check_link(desk).has_changes) == (before, False)
    assert sync(desk, force=True).gone == {"SO-1"}


def test_missing_orders_stay_unless_the_file_lists_all(desk, erp):
    erp.link(desk, complete=False)
    erp.write(*ROWS[1:])
    assert not check_link(desk).has_changes


def test_an_order_that_one_export_lacks_returns_as_it_was(desk, erp):
    booked = desk.run(booking.book, best_deal(desk, customer="Acme"))
    row = f"SO-9,Acme,{booked.due.day},8,Open"
    erp.write(*ROWS, row)
    sync(desk)
    later = desk.state().scenario.time.promise_for(date(2027, 3, 1))
    desk.run(corrections.set_due_dates, [(book_of(desk)["SO-9"], later)])
    before = book_of(desk)["SO-9"]
    for rows in (ROWS, [*ROWS, row]):
        erp.write(*rows)
        sync(desk)
    assert (book_of(desk)["SO-9"], before.quote) == (before, booked.quote)


@pytest.mark.parametrize("closed", ["Shipped", "Cancelled"])
def test_an_order_that_the_erp_reopens_comes_back(desk, erp, closed):
    for first in (ROWS[0].replace("Open", closed), ROWS[0].replace("02-01", "04-01")):
        erp.write(first, *ROWS[1:])
        sync(desk)
    assert (len(book_of(desk)), book_of(desk)["SO-1"].due.day) == (6, date(2027, 4, 1))
    desk.run(undo.undo)
    assert len(book_of(desk)) == 5


def test_an_order_finished_here_stays_so_until_the_erp_has_closed_and_reopened_it(desk, erp):
    def is_open_after(*first):
        erp.write(*first, *ROWS[1:])
        check = check_link(desk, force=True)
        desk.run(apply_check, desk, check) if check.has_changes else note_in_step(desk, check)
        return "SO-1" in book_of(desk)

    desk.run(finishing.finish, "SO-1")
    versions = [ROWS[:1], [], ROWS[:1], [ROWS[0].replace("Open", "Shipped")], ROWS[:1]]
    assert [is_open_after(*each) for each in versions] == [False] * 4 + [True]


@pytest.mark.parametrize("was_seen_to_leave", [False, True])
def test_a_reused_number_is_a_new_order_and_the_old_one_is_kept(desk, erp, was_seen_to_leave):
    if was_seen_to_leave:
        erp.write(*ROWS[1:])
        sync(desk)
    erp.write("SO-1,Bolt,2027-05-03,16,Open", *ROWS[1:])
    assert sync(desk).count("new") == 1
    old = desk.read(Records.get, ORDERS, "SO-1 (2027-01-11)")
    assert (old.status, old.inquiry.customer) == ("finished", "Customer 1")
    assert (len(book_of(desk)), book_of(desk)["SO-1"].inquiry.customer) == (6, "Bolt")
    desk.run(undo.undo)
    assert desk.read(Records.get, ORDERS, "SO-1").inquiry.customer == "Customer 1"


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("Müller", "Müller GmbH"),
        ("Müller GmbH & Co. KG", "MULLER"),
        ("Rossi", "Rossi S.p.A."),
        ("Huta Łabędy", "Huta Łabędy Sp. z o.o."),
        ("Volvo", "AB Volvo"),
        ("Acme", "Acme Pty Ltd"),
    ],
)
def test_a_legal_form_does_not_count(desk, erp, ours, theirs):
    own = book_here(desk, ours, date(2027, 3, 1))
    erp.write(*ROWS, f"SO-9,{theirs},2027-03-01,8,Open")
    assert sync(desk).matched == {"SO-9": own.reference}


@pytest.mark.parametrize("theirs", ["Mueller GmbH", "Müller Pumpen", "Gebr. Müller", "MULLER01"])
@pytest.mark.parametrize(("answer", "count"), [(0, 7), (1, 8)])
def test_a_near_name_is_a_question(desk, erp, theirs, answer, count):
    book_here(desk, "Müller", date(2027, 3, 1))
    erp.write(*ROWS, f"SO-9,{theirs},2027-03-01,8,Open")
    [question] = check_link(desk).problem.questions
    erp.link(desk, question.answers[answer], complete=True)
    assert (len(book_of(desk)), check_link(desk, force=True).problem) == (count, None)


def test_a_quote_cell_that_names_another_customers_order_is_a_question(desk, tmp_path):
    erp = ErpFile(tmp_path / "b.csv", "Order,Customer,Due,Quote").write("SO-1,Cox,2027-02-01,")
    erp.link(desk)
    acme, bolt = (book_here(desk, name, date(2027, 3, 1)) for name in ("Acme", "Bolt"))
    erp.write(f"SO-9,Bolt,2027-03-01,{acme.reference}")
    [question] = check_link(desk).problem.questions
    assert erp.link(desk, question.answers[0]).matched == {"SO-9": bolt.reference}
    assert book_of(desk)[acme.reference].inquiry == acme.inquiry


def test_a_booking_that_first_appears_as_shipped_leaves_the_book(desk, erp):
    old = "SO-8,Acme,2027-03-01,8,Shipped"
    erp.write(*ROWS, old)
    note_in_step(desk, check_link(desk))
    own = book_here(desk, "Acme", date(2027, 3, 1))
    erp.write(*ROWS, old, "SO-7,Cox,2027-03-01,8,Open")
    assert sync(desk).closed == []
    erp.write(*ROWS, old, old.replace("SO-8", "SO-9"))
    assert (sync(desk).matched, len(book_of(desk))) == ({"SO-9": own.reference}, 6)


def test_a_booking_that_was_finished_here_does_not_return_but_its_repeat_is_new(desk, erp):
    own = book_here(desk, "Acme", date(2027, 3, 1))
    desk.run(finishing.finish, own.reference)
    erp.write(*ROWS, "SO-8,Acme,2027-06-01,8,Open", "SO-9,Acme,2027-03-01,8,Open")
    assert sync(desk).skipped == [(9, "was finished on this desk")]
    assert (len(book_of(desk)), desk.read(Records.get, ORDERS, own.reference)) == (7, None)
    assert not check_link(desk, force=True).has_changes


def test_a_bookings_deliveries_stay_where_the_erp_has_one_row_for_them(desk, erp):
    wanted = tuple(WantedDelivery(25, date(2027, month, 1)) for month in (3, 4))
    book_here(
        desk,
        "Acme",
        date(2027, 3, 1),
        lines=[RfqLine(part="Spur gear", quantity=50, deliveries=wanted)],
    )
    row, found = "SO-9,Acme,2027-03-01,9,Open", []
    for last in ([row], [], [row], [row.replace("Open", "Shipped")]):
        erp.write(*ROWS, *last)
        sync(desk, force=True)
        found.append(
            {key: each.due.day.month for key, each in book_of(desk).items() if each.delivery}
        )
    assert found == [{"SO-9": 3, "SO-9/2": 4}, {}] * 2


def test_a_row_that_cannot_be_read_is_not_gone(desk, erp):
    erp.write("SO-1,Customer 1,soon,8,Open", "SO-2,Cus,tomer,2,2027-02-02,8,8,x", *ROWS[2:])
    assert check_link(desk).plan.closed == []


@pytest.mark.parametrize(
    ("row", "is_matched"),
    [
        ("SO-9,ACME Ltd.,2027-03-01,9,Open", True),
        ("SO-9,Acme,2027-03-03,8,Open", True),
        ("SO-9,Acme,2027-03-01,80,Open", False),
        ("SO-9,Acme,2027-05-03,8,Open", False),
        ("SO-9,Bolt,2027-03-01,8,Open", False),
    ],
)
def test_an_order_booked_here_is_matched_when_it_appears(desk, erp, row, is_matched):
    own = book_here(desk, "Acme", date(2027, 3, 1))
    erp.write(*ROWS, row)
    assert sync(desk).matched == ({"SO-9": own.reference} if is_matched else {})
    book = book_of(desk)
    assert (len(book), own.reference in book) == ((7, False) if is_matched else (8, True))
    assert (book["SO-9"].inquiry.class_name == "Rush") == (is_matched or "Acme," in row)
    erp.write(*ROWS)
    assert sync(desk).gone == {"SO-9"}


def test_two_like_orders_are_matched_one_each(desk, erp):
    for _ in range(2):
        book_here(desk, "Acme", date(2027, 3, 1))
    erp.write(*ROWS, *(f"SO-1{n},Acme,2027-03-01,8,Open" for n in range(3)))
    plan = sync(desk)
    assert (len(plan.matched), plan.count("new"), len(book_of(desk))) == (2, 1, 9)


def test_a_file_that_lags_does_not_take_back_a_new_date(desk, erp):
    order, later = book_of(desk)["SO-3"], desk.state().scenario.time.promise_for(date(2027, 3, 1))
    desk.run(corrections.set_due_dates, [(order, later)])
    erp.write(*(row.replace(",8,", ",9,") for row in ROWS))
    sync(desk)
    assert (book_of(desk)["SO-3"].due, book_of(desk)["SO-3"].inquiry.size) == (later, 9 / 8)
    erp.write(*(row.replace("02-03", "03-08") for row in ROWS))
    sync(desk)
    assert book_of(desk)["SO-3"].due.day == date(2027, 3, 8)


WHOLE = "\n".join([HEADER, *ROWS]) + "\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        (HEADER + "\n", "is empty below its header"),
        (WHOLE[:-3], "half-written"),
        (WHOLE[:-12] + "\n", "half-written"),
        (WHOLE[:-40] + "\0" * 40, "half-written"),
        (WHOLE.replace("Hours", "Minutes"), "Missing: “Hours”. New: “Minutes”"),
        ("\n".join([HEADER, *ROWS[:3]]) + "\n", "would remove 3 of the 6"),
        (WHOLE.replace("Open", "Shipped"), "would remove 6 of the 6"),
        (WHOLE.replace("2027-", "x"), "none of its rows"),
        (WHOLE.replace("Open", "K7", 1), "“K7”"),
        (None, "cannot be read"),
    ],
    ids=range(11),
)
def test_a_doubtful_file_changes_nothing_and_says_why(desk, erp, text, cause):
    applied = check_link(desk).as_of
    erp.path.unlink() if text is None else erp.put(text)
    check = check_link(desk)
    note_in_step(desk, check)
    assert (cause in str(check.problem), check.has_changes, check.as_of) == (True, False, applied)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows locks files in another way")
def test_a_locked_file_is_read_once_it_is_let_go(desk, erp):
    import fcntl

    erp.write(*ROWS[1:])
    watcher = Watcher(desk)
    with erp.path.open("a") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        assert "locked" in str(watcher.look().problem)
    assert watcher.look().has_changes
    assert watcher.look() is watcher.look()


@pytest.mark.parametrize("share_is_ahead", [-3, 0, 3, 3600])
def test_a_file_that_grows_while_it_is_awaited_is_left_alone(
    desk, erp, monkeypatch, share_is_ahead
):
    erp.write(*ROWS[:5])
    os.utime(erp.path, (time.time() + share_is_ahead,) * 2)
    monkeypatch.setattr(guards, "SETTLE_SECONDS", 60.0)
    monkeypatch.setattr(guards.time, "sleep", lambda seconds: seconds > 30 and erp.write(*ROWS))
    assert "still being written" in str(check_link(desk).problem)


def test_a_file_is_awaited_once_for_each_version(desk, erp, monkeypatch):
    waits, ticks = [], [0.0]
    monkeypatch.setattr(guards, "SETTLE_SECONDS", 2.0)
    monkeypatch.setattr(
        guards, "time", SimpleNamespace(sleep=waits.append, monotonic=lambda: ticks[0])
    )
    check_link(desk)
    erp.write(*ROWS[1:])
    for ticks[0] in (10.0, 11.5, 20.0):
        check_link(desk)
    assert waits == [2, 0.5, 0]


def test_a_file_that_says_the_same_renews_the_books_age_without_an_action(desk, erp):
    before, revision = check_link(desk).as_of, desk.revision()
    erp.write(*reversed(ROWS))
    note_in_step(desk, check_link(desk))
    erp.path.unlink()
    assert (check_link(desk).as_of > before, desk.revision()) == (True, revision)


def test_the_order_of_day_and_month_is_kept_for_a_file_that_does_not_show_it(desk, erp):
    erp.write("SO-1,Acme,02/25/2027,8,Open").link(desk)
    erp.write("SO-1,Acme,03/04/2027,8,Open")
    assert sync(desk).items[0].record.due.day == date(2027, 3, 4)


def test_two_reps_apply_it_once(where, clock, erp):
    with empty_desk(where, clock) as one, Desk.open(where, clock, "other") as other:
        erp.link(one, complete=True)
        erp.write(*ROWS[1:])
        first, second = check_link(one), check_link(other)
        book_here(other, "Meanwhile", date(2027, 3, 1))
        one.run(apply_check, one, first)
        revision = one.revision()
        with pytest.raises(AlreadyApplied):
            other.run(apply_check, other, second)
        assert (one.revision(), len(book_of(one))) == (revision, 6)
