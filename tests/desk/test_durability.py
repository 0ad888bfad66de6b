"""Many processes, kills, a full disk and a read-only file."""

import contextlib
import dataclasses
import gc
import itertools
import multiprocessing
import os
import random
import signal
import tempfile
import time
from functools import cache
from pathlib import Path

import pytest
from msgspec import json
from msgspec.structs import replace
from scipy.special import gammainc

from salesdesk import load_scenario
from salesdesk.desk import booking, finishing
from salesdesk.desk.desk import Desk
from salesdesk.desk.recheck import StaleOffer
from salesdesk.desk.store import trail
from salesdesk.desk.store.records import ORDERS, QUOTES
from salesdesk.model.starting_order import StartingOrder
from salesdesk.support.errors import StoreError
from tests.shops import MONDAY, advice_for, situation_of, solved

resource = pytest.importorskip("resource", reason="needs POSIX processes")
processes = multiprocessing.get_context("fork")

SHOP = replace(load_scenario("case1"), policy="fcfs")


@pytest.fixture(autouse=True)
def cheap_forks():
    """A child's collector would otherwise copy and search all that earlier tests have loaded."""
    usual_deal()
    gc.freeze()
    yield
    gc.unfreeze()


@cache
def usual_deal():
    """Priced on the longest book that it will meet."""
    advice = advice_for(situation_of(solved(SHOP), [StartingOrder("urgent", 20)] * 12), "urgent")
    return advice.deal(advice.near(20))


def book_one(desk, customer):
    """Like a rep who honours the date whatever it has come to cost, and keeps the book short."""

    def book_and_clear(edit):
        order, summary = booking.book(edit, deal), edit.summary
        for done in edit.orders[:9] if len(edit.orders) > 12 else ():
            finishing.finish(edit, done.reference)
        edit.summary = summary
        return order

    deal = usual_deal()
    deal = dataclasses.replace(deal, inquiry=replace(deal.inquiry, customer=customer))
    while True:
        try:
            return desk.run(book_and_clear)
        except StaleOffer as stale:
            deal = stale.honoured


def customers(desk):
    """Of the orders and of the log, which must agree."""
    orders, quotes = desk.read(lambda records: (records.all(ORDERS), records.all(QUOTES)))
    assert {o.reference for o in orders} == {q.order for q in quotes}
    return sorted(order.inquiry.customer for order in orders)


def in_child(work):
    """Runs `work(send)` in a new process. Gives the process and the other end of the pipe."""
    receiver, sender = processes.Pipe(duplex=False)
    child = processes.Process(target=work, args=(sender.send,))
    child.start()
    sender.close()
    return child, receiver


def received(receiver):
    with contextlib.suppress(EOFError):
        while True:
            yield receiver.recv()


@pytest.mark.slow
def test_eight_processes_make_a_thousand_bookings(where):
    Desk.create(where, SHOP).close()

    def rep(number):
        with Desk.open(where, lambda: MONDAY, f"rep {number}") as desk:
            for count in range(125):
                book_one(desk, f"{number}-{count}")

    children = [processes.Process(target=rep, args=(number,)) for number in range(8)]
    for child in children:
        child.start()
    for child in children:
        child.join()
    assert [child.exitcode for child in children] == [0] * 8

    def bookings(records):
        for entry in trail.latest(records.connection, 10_000):
            if entry.summary.startswith("Booked"):
                changes = trail.changes_of(records.connection, entry)
                [quote] = [after for before, after in changes["quotes"].values() if before is None]
                yield QUOTES.decode(quote), json.decode(changes["documents"]["sequence"][0])

    with Desk.open(where) as desk:
        assert customers(desk) == sorted(f"{n}-{count}" for n in range(8) for count in range(125))
        checked = desk.read(lambda records: list(bookings(records)))
    assert len(checked) == 1000
    # The figures stored with each booking are those of the very book that it was added to.
    for quote, book_before in checked:
        assert quote.position == len(book_before) + 1
        assert quote.on_time == pytest.approx(gammainc(quote.position, 20), abs=1e-9)


@pytest.mark.slow
def test_a_hundred_kills_lose_nothing_that_was_confirmed(where):
    with Desk.create(where, SHOP) as desk:
        solution = desk.situation().solution
    rng, confirmed = random.Random(5), set()

    def write_for_ever(send):
        desk = Desk.open(where, lambda: MONDAY)
        desk.solution_for = lambda scenario: solution
        for count in itertools.count():
            send(book_one(desk, f"{os.getpid()}-{count}").inquiry.customer)

    for _ in range(100):
        child, receiver = in_child(write_for_ever)
        confirmed.add(receiver.recv())
        time.sleep(rng.uniform(0, 0.02))
        child.kill()
        child.join()
        confirmed.update(received(receiver))
        with Desk.open(where) as desk:
            assert confirmed <= set(customers(desk))
            assert desk.state().book.running


def write_until_refused(path, restrict):
    def work(send):
        with Desk.open(path, lambda: MONDAY) as desk:
            book_one(desk, "before")
        send("before")
        restrict()
        try:
            with Desk.open(path, lambda: MONDAY) as desk:
                for count in range(500):
                    send(book_one(desk, str(count)).inquiry.customer)
        except StoreError as error:
            send(str(error))

    Desk.create(path, SHOP).close()
    child, receiver = in_child(work)
    *confirmed, message = received(receiver)
    child.join()
    with Desk.open(path) as desk:
        assert customers(desk) == sorted(confirmed)
    return message


def test_a_full_disk(tmp_path):
    path = tmp_path / "shop.desk"

    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (path.stat().st_size + 8192,) * 2)

    message = write_until_refused(path, limit_file_size)
    assert "the disk is full" in message
    assert message.endswith("Nothing was changed.")


def test_a_read_only_file():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shop.desk")

        def make_read_only():
            path.parent.chmod(0o755)
            path.chmod(0o444)
            if os.geteuid() == 0:
                # Root may write to anything.
                os.setuid(65534)

        assert "read-only. Nothing was changed." in write_until_refused(path, make_read_only)
