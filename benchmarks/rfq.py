"""Quotes with lines, quantity breaks and deliveries, and plain ones beside an earlier version.

python -m benchmarks.rfq [COMMIT], by default that of version 1.1.0.
"""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from msgspec.structs import replace

from benchmarks.measuring import report
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.lines import RfqLine, WantedDelivery
from salesdesk.model.rfq import LineWithBreaks, Rfq
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.situation import Situation
from tests.routed_shops import machine_shop
from tests.shops import MONDAY, advice_for, solved

ROOT = Path(__file__).resolve().parents[1]
# Each version runs this in its own tree.
PLAIN_QUOTES = """
import numpy as np
from benchmarks.measuring import median_seconds
from benchmarks.whole_shop import date_seconds
from msgspec.structs import replace
from salesdesk.floor.starting_book import starting_book
from salesdesk.quoting.situation import Situation
from tests.shops import MONDAY, advice_for, random_orders, solved

def on_one_machine(count):
    solution = solved("three_classes")
    orders = random_orders(solution.scenario, np.random.default_rng(1), count)
    book = starting_book(replace(solution.scenario, orders=tuple(orders)), MONDAY)
    quote = lambda: advice_for(Situation.at(solution, book, MONDAY), "standard").best
    return median_seconds(quote, 41)

date_seconds(5, 1, 1)
print(date_seconds(50, 1, 8)[0], date_seconds(50, 3, 8)[0], date_seconds(500, 20, 2)[0])
print(on_one_machine(50), on_one_machine(500))
"""
BOOKS = "50 chains, 6 machines", "50 chains, 18 machines", "500 chains, 120 machines"
BOOKS += "50 jobs, one machine", "500 jobs, one machine"


def beside(commit):
    def seconds(tree):
        output = subprocess.check_output([sys.executable, "-c", PLAIN_QUOTES], cwd=tree)
        return [float(each) for each in output.split()]

    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as earlier:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier, filter="data")
        rounds = [(seconds(earlier), seconds(ROOT)) for _ in range(5)]
    for index, book in enumerate(BOOKS):
        then, now = (statistics.median(each[tree][index] for each in rounds) for tree in (0, 1))
        report(f"{book}: {1000 * now:.3g} ms against {1000 * then:.3g}", now / then, "times", 1.5)


def new_parts(count, pieces=10):
    routes = "Milled", "Turned and milled", "Anodised"
    times = {"setup_hours": 0.5, "hours_each": 0.2}
    return [
        RfqLine(part=f"P-{n}", quantity=pieces, unit_price=250, route=routes[n % 3], **times)
        for n in range(count)
    ]


def every_week(weeks):
    days = (date(2027, 2, 12) + timedelta(weeks=week) for week in range(weeks))
    deliveries = tuple(WantedDelivery(10, day) for day in days)
    figures = {"quantity": 10 * weeks, "unit_price": 250, "hours_each": 0.4}
    return [RfqLine(part="Cover", route="Milled", deliveries=deliveries, **figures)]


def dates_seconds(lines, scale, books):
    """From the stored book of 50 orders to every date, the slowest of several books."""
    solution, times = solved(machine_shop(0, scale=scale)), []
    for seed in range(books):
        book = starting_book(machine_shop(50, seed, scale), MONDAY)
        began = time.perf_counter()
        advice = advice_for(Situation.at(solution, book, MONDAY), "jobbing", lines=lines)
        advice.deliveries(advice.best or advice.earliest_safe)
        times.append(time.perf_counter() - began)
    return max(times)


def breaks_seconds(scale, books):
    """To the first date, and to all fifteen: the slowest of several books."""
    lines = (
        replace(LineWithBreaks.of(line), quantity=1, quantities=(10, 25, 60))
        for line in new_parts(5)
    )
    solution, rfq = (
        solved(machine_shop(0, scale=scale)),
        Rfq(class_name="jobbing", lines=tuple(lines)),
    )
    times = []
    for seed in range(books):
        book = starting_book(machine_shop(50, seed, scale), MONDAY)
        began = time.perf_counter()
        advice = Advice(
            Situation.at(solution, book, MONDAY), rfq.inquiry(solution.scenario, MONDAY)
        )
        deal = advice.deal(advice.best_or_safe)
        first = time.perf_counter() - began
        with_breaks(advice, deal, rfq)
        times.append((first, time.perf_counter() - began))
    return map(max, zip(*times, strict=True))


def main():
    dates_seconds(new_parts(1), 1, 1)
    for scale in (1, 3):
        what = f"Five lines of three breaks, at 50 orders and {6 * scale} machines"
        first, every = breaks_seconds(scale, 8)
        report(f"{what}: the first date", 1000 * first, "ms", 100)
        report(f"{what}: all dates", 1000 * every, "ms", 1000)
    for what, lines, books, target in (
        ("Ten lines", new_parts(10), 5, 200),
        ("100 lines, 366 steps", new_parts(100, 2), 2, None),
        ("4 deliveries", every_week(4), 2, None),
        ("52 deliveries", every_week(52), 2, None),
    ):
        for scale in (1, 3):
            slowest = 1000 * dates_seconds(lines, scale, books)
            report(f"{what}, at 50 orders and {6 * scale} machines", slowest, "ms", target)
    beside(sys.argv[1] if sys.argv[1:] else "5b923f2")


if __name__ == "__main__":
    main()
