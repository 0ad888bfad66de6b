"""The solver and the quote: python -m benchmarks.quoting"""

import statistics
import time

import numpy as np
from msgspec.structs import replace

from benchmarks.measuring import median_seconds, peak_megabytes, report
from salesdesk import load_scenario, solve
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.processing import GammaTime, LognormalTime
from salesdesk.quoting.remainder import remainder
from salesdesk.quoting.situation import Situation
from tests.shops import MONDAY, advice_for, random_orders, solved


def quote_seconds(scenario, count, sizes):
    """From the stored book to the best offer, for the most patient class. Of 20 books."""
    solution, rng, times = solved(scenario), np.random.default_rng(1), []
    for _ in range(20):
        book = starting_book(
            replace(scenario, orders=tuple(random_orders(scenario, rng, count, sizes))), MONDAY
        )
        remainder.cache_clear()
        began = time.perf_counter()
        advice = advice_for(
            Situation.at(solution, book, MONDAY), scenario.classes[-1].name, size=sizes[-1]
        )
        assert advice.expected_gain >= 0
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def solve_seconds(scenario, repeats=7):
    return median_seconds(lambda: solve(scenario), repeats)


def main():
    slowest = max(solve_seconds(load_scenario(f"case{n}")) for n in range(1, 7))
    report("Solve the slowest paper case", 1000 * slowest, "ms", 30)
    short_jobs, gamma = load_scenario("short_jobs"), load_scenario("gamma")
    report("Solve short_jobs", 1000 * solve_seconds(short_jobs), "ms", 1000)
    report("Solve gamma", 1000 * solve_seconds(gamma), "ms", 1000)
    short_gamma = replace(short_jobs, processing=GammaTime(0.1, 0.5))
    report("Solve short_jobs with gamma times", solve_seconds(short_gamma, 3), "s", 10)
    report("Peak memory so far", peak_megabytes(), "MB", 500)
    for count in (50, 500, 5000):
        seconds = quote_seconds(short_jobs, count, (1.0,))
        report(f"Quote at {count} orders", 1000 * seconds, "ms", count / 10)
    sizes = (0.5, 1.0, 2.3)
    report(
        "Quote at 50 orders, gamma times and sizes",
        1000 * quote_seconds(gamma, 50, sizes),
        "ms",
        20,
    )
    lognormal = replace(gamma, processing=LognormalTime(1.0, 0.5))
    report("The same with lognormal times", 1000 * quote_seconds(lognormal, 50, sizes), "ms")


if __name__ == "__main__":
    main()
