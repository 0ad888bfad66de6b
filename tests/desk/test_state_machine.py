"""Two reps do everything in a seeded random order, and the book keeps its invariants."""

from collections import Counter
from datetime import timedelta

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, breakdowns, corrections, finishing, shop, undo
from salesdesk.desk.recheck import StaleOffer
from salesdesk.desk.store.records import ORDERS, QUOTES
from salesdesk.quoting.change import price_change
from salesdesk.support.errors import InputError
from tests.shops import advice_for


def contents(desk):
    def read(records):
        orders = {
            o.reference: o
            for o in records.all(ORDERS)
            if not o.held_until or o.held_until > desk.clock()
        }
        return orders, {quote.number: quote for quote in records.all(QUOTES)}

    situation = desk.situation()
    return (*desk.read(read), situation.book, situation.scenario)


def choices(desk, rng):
    situation, now = desk.situation(), desk.clock()
    scenario = situation.scenario

    def pick(items):
        return items[rng.integers(len(items))]

    advice = advice_for(situation, pick(scenario.classes).name, size=pick([0.5, 1, 2]))
    deal = advice.deal(advice.near(rng.uniform(1, 15)))
    terms = advice.negotiate(rng.uniform(1, 6))
    later = now + timedelta(rng.uniform(0.1, 4))
    found = [
        (booking.book, deal),
        (booking.book, advice.deal(terms.offer, terms.surcharge, terms.deadline)),
        (booking.save_quote, deal, later, True),
        (booking.save_quote, deal, later, False),
        (booking.lose, deal),
        (booking.decline, advice.inquiry, advice.best),
        (corrections.add_order, advice.inquiry, deal.due),
        (breakdowns.pause, later),
        (breakdowns.resume,),
        (shop.set_scenario, replace(scenario, policy=pick(["h2", "h1", "fcfs"])), scenario),
        *[(undo.undo,), (undo.redo,)] * 2,
    ]
    if orders := [order for order in situation.book.orders if order.status == "open"]:
        order = pick(orders)
        found += [
            (finishing.finish, orders[0].reference),
            (finishing.finish, order.reference),
            (corrections.cancel, order.reference),
            (finishing.set_running, order.reference),
            (corrections.change, price_change(situation, order, deal.due, 1.5)),
        ]
    if saved := [quote for quote in contents(desk)[1].values() if quote.status == "open"]:
        number = pick(sorted(quote.number for quote in saved))
        found += [(booking.win_saved, number), (booking.lose_saved, number)]
    return pick(found)


def check_invariants(desk):
    orders, quotes, book, scenario = contents(desk)
    live = {key for key, order in orders.items() if order.status in ("open", "held")}
    assert sorted(order.reference for order in book.orders) == sorted(live)
    started = [order for order in book.orders if order.started_at]
    assert started == [order for order in book.orders[:1] if order.status == "open"]
    assert len(started) == any(order.status == "open" for order in book.orders)
    if scenario.policy != "fcfs":
        stored = [o for o in desk.state().book.orders if not o.started_at and o.reference in live]
        due = [scenario.time.deadline(order.due) for order in stored]
        assert due == sorted(due)
    for quote in quotes.values():
        assert (quote.status == "won") == (quote.order in orders)
    for order in orders.values():
        if order.quote:
            assert quotes[order.quote].status == ("open" if order.status == "held" else "won")


@pytest.mark.parametrize("seed", [1, 2])
def test_random_actions_keep_the_invariants(desk, other, clock, seed):
    rng, done = np.random.default_rng(seed), Counter()
    for _ in range(220):
        rep = desk if rng.random() < 0.7 else other
        action, *arguments = choices(rep, rng)
        before = contents(rep)
        try:
            rep.run(action, *arguments)
        except (InputError, StaleOffer):
            assert contents(rep) == before
            continue
        done[action] += 1
        check_invariants(rep)
        if action not in (undo.undo, undo.redo) and rng.random() < 0.3:
            after = contents(rep)
            rep.run(undo.undo)
            assert contents(rep) == before
            rep.run(undo.redo)
            assert contents(rep) == after
        clock.advance(hours=rng.exponential(3))
    assert len(done) >= 14
