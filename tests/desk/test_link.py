"""Following a file that the ERP writes."""

import os
import sys
import time
from datetime import date
from types import SimpleNamespace

import pytest

from salesdesk.desk import corrections, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.link import guards
from salesdesk.desk.link.following import AlreadyApplied, apply_check, check_link, note_in_step
from salesdesk.desk.link.watcher import Watcher
from salesdesk.desk.store.records import ORDERS, Records
from salesdesk.model.inquiry import make_inquiry
from tests.exchange.files import ErpFile, empty_desk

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


def test_an_order_that_comes_back_is_open_again(desk, erp):
    for rows in (ROWS[1:], ROWS):
        erp.write(*rows)
        sync(desk)
    assert len(book_of(desk)) == 6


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
