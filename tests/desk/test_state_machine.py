"""Two reps do everything in a seeded random order, and the book keeps its invariants."""

from collections import Counter
from datetime import timedelta
from functools import partial

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.desk import booking, breakdowns, corrections, finishing, shop, undo
from salesdesk.desk.check import check_desk
from salesdesk.desk.desk import Desk
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.recheck import StaleOffer
from salesdesk.desk.state import read_book
from salesdesk.desk.store.records import ORDERS, QUOTES
from salesdesk.floor.shop_floor import ShopFloor, earliest_start
from salesdesk.model.lines import RfqLine, WantedDelivery
from salesdesk.model.order_book import OrderBook
from salesdesk.quoting.change import price_change
from salesdesk.quoting.overdue_steps import steps_due_to_end
from salesdesk.support.errors import InputError
from tests.routed_shops import machine_shop, random_steps
from tests.shops import advice_for


def contents(desk):
    def read(records):
        now, scenario = desk.clock(), records.scenario
        orders = {
            o.reference: o for o in records.all(ORDERS) if not o.held_until or o.held_until > now
        }
        book = read_book(records).as_of(now, scenario.time, scenario.policy)
        book = OrderBook(book.orders, book.stops)
        return orders, {quote.number: quote for quote in records.all(QUOTES)}, book, scenario

    return desk.read(read)


def negotiated(advice, deadline):
    terms = advice.negotiate(deadline)
    return advice.deal(terms.offer, terms.surcharge, terms.deadline)


def with_branches(scenario, rng, now):
    """Steps of its own, or two lines of which one comes in two lots and two deliveries."""
    if rng.random() < 0.5:
        return {"steps": random_steps(scenario, rng, 5)}
    twice = [WantedDelivery(10, (now + timedelta(days)).date()) for days in (12, 40)]
    return {
        "lines": [
            RfqLine(part="Cover", quantity=20, hours_each=0.5, lots=2, deliveries=tuple(twice)),
            RfqLine(part="Shaft", quantity=5, hours_each=1),
        ]
    }


def choices(desk, rng, quotes, branching):
    situation, now = desk.situation(), desk.clock()
    scenario = situation.scenario

    def pick(items):
        return items[rng.integers(len(items))]

    waits = pick([{}, {"ready": now + timedelta(2)}, {"transit": 2}]) if scenario.routes else {}
    waits |= with_branches(scenario, rng, now) if branching else {}
    advice = advice_for(situation, pick(scenario.classes).name, size=pick([0.5, 1, 2]), **waits)
    deal = advice.deal(advice.near(rng.uniform(1, 15)))
    later = now + timedelta(rng.uniform(0.1, 4))
    found = [
        (booking.book, deal),
        (booking.book, lambda: negotiated(advice, rng.uniform(1, 6))),
        (booking.save_quote, deal, later, True),
        (booking.save_quote, deal, later, False),
        (booking.lose, deal),
        (booking.decline, advice.inquiry, advice.best),
        (corrections.add_order, advice.inquiry, deal.due),
        (breakdowns.add_stop, later),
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
            (corrections.change, lambda: price_change(situation, order, deal.due, 1.5)),
            (corrections.set_due_dates, [(order, deal.due)]),
            (finishing.finish_step, order.reference),
            (finishing.catch_up, lambda: steps_due_to_end(scenario, situation.book, now)[::2]),
        ]
        if branching:
            present, any_step = pick(order.current).id, pick(order.operations).id
            found += [
                *[(finishing.finish_step, order.reference, None, present)] * 4,
                (finishing.set_running, order.reference, None, None, present),
                (finishing.set_step, order.reference, any_step),
                (finishing.count_pieces, order.reference, 3, 5, present),
                (finishing.ship, order.reference),
                (corrections.put_on_hold, order.reference, later),
                (corrections.lift_hold, pick([o for o in orders if o.hold] or orders).reference),
            ]
        if scenario.routes:
            rerouted = partial(price_change, situation, order, order.due, 1, advice.inquiry.steps)
            found += [(finishing.set_step, order.reference, 2), (corrections.change, rerouted)]
    if scenario.routes:
        centres = (
            replace(scenario.work_centres[0], machines=pick([2, 3])),
            *scenario.work_centres[1:],
        )
        found += [
            (shop.set_scenario, replace(scenario, work_centres=centres), scenario),
            (
                breakdowns.add_stop,
                later + timedelta(1),
                "",
                pick([now, later]),
                "Mills",
                pick([1, 2]),
            ),
            (breakdowns.resume, pick([None, *situation.book.stops])),
        ]
    if saved := [quote for quote in quotes.values() if quote.status == "open"]:
        number = pick(sorted(quote.number for quote in saved))
        found += [(booking.win_saved, SeenQuote(number)), (booking.lose_saved, SeenQuote(number))]
    # Only the chosen action is priced.
    action, *arguments = pick(found)
    return action, *(each() if callable(each) else each for each in arguments)


def check_sequence(desk, scenario, book, live):
    started = [order for order, _ in book.running]
    assert started == [order for order in book.orders[:1] if order.status == "open"]
    assert len(started) == any(order.status == "open" for order in book.orders)
    if scenario.policy != "fcfs":
        stored = [o for o in desk.state().book.orders if not o.running and o.reference in live]
        due = [scenario.time.deadline(order.due) for order in stored]
        assert due == sorted(due)


def check_machines(scenario, book, now):
    busy = [(each.step.at, each.state.machine) for _, each in book.running]
    assert len(set(busy)) == len(busy)
    queues = ShopFloor(scenario, book).queues(now)
    for centre in scenario.work_centres:
        machines = range(1, centre.machines + 1)
        assert all(machine in machines for name, machine in busy if name == centre.name)
        for machine in machines if centre.name in queues else ():
            down = any(
                p.since <= now < p.until and p.holds_up(centre.name, machine) for p in book.stops
            )
            assert down or (centre.name, machine) in busy
    for order in book.orders:
        check_steps(
            order, order.status == "open" and (earliest_start(scenario, order) or now) <= now
        )


def check_steps(order, is_released):
    assert len({each.id for each in order.operations}) == len(order.inquiry.steps)
    assert order.current
    for each in order.operations:
        if each.state.done or each.state.started_at:
            assert order.status == "open"
            assert all(order.operations[index].state.done for index in each.after)
    for each in order.current:
        assert not (order.hold and each.running)
        assert each.state.started_at or not (each.step.wait and is_released and not order.hold)


def check_invariants(desk):
    orders, quotes, book, scenario = contents(desk)
    live = {key for key, order in orders.items() if order.status in ("open", "held")}
    assert sorted(order.reference for order in book.orders) == sorted(live)
    if scenario.routes:
        check_machines(scenario, book, desk.clock())
    else:
        check_sequence(desk, scenario, book, live)
    for quote in quotes.values():
        assert (quote.status == "won") == (quote.order in orders)
    for order in orders.values():
        if order.quote:
            assert quotes[order.quote].status == ("open" if order.status == "held" else "won")


@pytest.fixture(
    params=[("sample", 1), ("routes", 3), pytest.param(("branches", 5), marks=pytest.mark.slow)],
    ids=str,
)
def reps(request, where, clock):
    name, seed = request.param
    scenario = load_scenario(name) if name == "sample" else machine_shop(8)
    with (
        Desk.create(where, scenario, clock, "first") as desk,
        Desk.open(where, clock, "2nd") as other,
    ):
        yield desk, other, seed, name == "branches"


def test_random_actions_keep_the_invariants(reps, clock):
    desk, other, seed, branching = reps
    rng, done = np.random.default_rng(seed), Counter()
    for _ in range(160 if desk.state().scenario.routes else 220):
        rep = desk if rng.random() < 0.7 else other
        before = contents(rep)
        action, *arguments = choices(rep, rng, before[1], branching)
        # A machine that has come back meanwhile starts an order with any action, undone or not.
        settled = not ShopFloor(before[3], before[2]).settle(clock())
        try:
            rep.run(action, *arguments)
        except (InputError, StaleOffer):
            assert contents(rep) == before
            continue
        done[action] += 1
        check_invariants(rep)
        if action not in (undo.undo, undo.redo) and rng.random() < 0.3 and settled:
            after = contents(rep)
            rep.run(undo.undo)
            assert contents(rep) == before
            rep.run(undo.redo)
            assert contents(rep) == after
        clock.advance(hours=rng.exponential(3))
    assert len(done) >= 16
    assert check_desk(desk.location).problems == []
