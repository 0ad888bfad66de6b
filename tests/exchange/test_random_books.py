"""A random book in a random layout comes back with the right totals or a question."""

import random
from collections import Counter

import pytest

from salesdesk.desk.importing.read_back import totals_of
from salesdesk.exchange import Unanswered
from tests.exchange.files import orders
from tests.exchange.random_books import random_book, random_file
from tests.shops import MONDAY

ROW_MEANINGS = ("order", "line", "delivery", "operation", "ticket")


def true_totals(book, fields, *, routed):
    lines = [line for order in book if order.is_open for line in order.lines]
    by_centre = Counter()
    for centre, hours in (each for line in lines for each in line.operations):
        by_centre[centre] += hours
    totals = {
        "orders": sum(order.is_open for order in book),
        "hours": pytest.approx(by_centre.total()),
        "first": min(line.due for line in lines),
        "last": max(line.due for line in lines),
    }
    if routed and "centre" in fields:
        totals["hours_by_centre"] = pytest.approx(dict(by_centre))
    if {"unit_price", "amount"} & {*fields}:
        totals["value"] = pytest.approx(sum(line.quantity * line.unit_price for line in lines))
    return totals


def outcome(desk, seed):
    rng, scenario = random.Random(seed), desk.state().scenario
    row_is = ROW_MEANINGS[seed % len(ROW_MEANINGS)]
    book = random_book(rng, row_is, MONDAY.date())
    text, fields, unknown = random_file(rng, book, row_is)
    try:
        plan = orders(desk, text)
    except Unanswered as refusal:
        assert refusal.questions[0].answers
        return bool(unknown), "asked"
    right = true_totals(book, fields, routed=bool(scenario.work_centres))
    found = {name: getattr(totals_of(plan, scenario.time), name) for name in right}
    assert plan.questions or found == right, f"seed {seed}, {row_is}, unknown {unknown}\n{text}"
    # Only missing money, and a single row that is listed as left out, may wait for their answer.
    is_slip = any("repeats the reference" in skip.reason for skip in plan.skipped)
    if not (plan.unanswered or is_slip) and found != right:
        assert found == right | {"value": None}, f"seed {seed}\n{text}"
    return bool(unknown), "asked" if plan.questions else "right"


@pytest.mark.parametrize("count", [200, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("routed", [False, True])
def test_never_wrong_in_silence(shop, machine_shop, routed, count):
    found = Counter(outcome(machine_shop if routed else shop, seed) for seed in range(count))
    # Asking about everything would pass too.
    assert found[False, "right"] > 3 * found[False, "asked"]
