"""The sampled forecast's speed and memory: python -m benchmarks.whole_shop"""

import random
import statistics
import time
from itertools import pairwise

import numpy as np
import simpy
from msgspec.structs import replace

from benchmarks.measuring import median_seconds, peak_megabytes, report
from salesdesk import load_scenario, solve
from salesdesk.floor.starting_book import starting_book
from salesdesk.quoting.sampled.book import USUAL_SAMPLES, SampledBook
from salesdesk.quoting.sampled.kernel.layout import NONE, WAIT
from salesdesk.quoting.situation import Situation
from tests.routed_shops import machine_shop
from tests.shops import MONDAY, advice_for, solved


def date_seconds(count, scale, books):
    """From the stored book to the best date: the median and the slowest over books and classes."""
    solution, times = solved(machine_shop(0, scale=scale)), []
    for seed in range(books):
        book = starting_book(machine_shop(count, seed, scale), MONDAY)
        for customer_class in solution.scenario.classes:
            began = time.perf_counter()
            advice = advice_for(Situation.at(solution, book, MONDAY), customer_class.name)
            assert advice.expected_gain >= 0
            times.append(time.perf_counter() - began)
    return statistics.median(times), max(times)


def simpy_future(sampled, rng):
    """The same future in SimPy, with its draws. Gives each order's finish."""
    env, finishes = simpy.Environment(), []
    centres = [simpy.PriorityResource(env, count) for count in sampled["machines"]]

    def draw(shape, scale, elapsed):
        while shape and (days := rng.gammavariate(shape, scale)) <= elapsed:
            pass
        return days - elapsed if shape else max(scale - elapsed, 0)

    def order(steps):
        for centre, priority, *time_of in steps:
            if centre == WAIT:
                yield env.timeout(draw(*time_of))
            else:
                with centres[centre].request(priority) as turn:
                    yield turn
                    yield env.timeout(draw(*time_of))
        finishes.append(env.now)

    for steps in sampled["orders"]:
        env.process(order(steps))
    env.run()
    return finishes


def against_simpy():
    shop = machine_shop(50, scale=2)
    situation = Situation.at(solved(replace(shop, orders=())), starting_book(shop, MONDAY), MONDAY)

    def sampled_book():
        return SampledBook(shop, situation.book, MONDAY, "h2", situation.forecaster.due_in, 2000)

    packed = sampled_book()
    steps, times = packed.book.steps, packed.steps.times
    rows = list(
        zip(
            *(steps[key].tolist() for key in ("centre", "due")),
            *(times[key].tolist() for key in ("shape", "scale", "elapsed")),
            strict=True,
        )
    )
    # Running orders ask first, and then the others by step due date.
    firsts = packed.book.orders["first"].tolist()
    asking = [(steps["machine"][a] == NONE, rows[a][1], a, b) for a, b in pairwise(firsts)]
    model = {
        "machines": [centre.machines for centre in shop.work_centres],
        "orders": [rows[first:end] for _, _, first, end in sorted(asking)],
    }
    rng, theirs, ours = random.Random(1), [], []
    for _ in range(5):
        began = time.process_time()
        finishes = [simpy_future(model, rng) for _ in range(60)]
        theirs.append((time.process_time() - began) / 60)
        fresh = sampled_book()
        began = time.process_time()
        mean_finish = fresh.alone.finishes[:, :-1].mean()
        ours.append((time.process_time() - began) / 2000)
    report("A future of 50 orders, with its draws", 1e6 * statistics.median(ours), "µs of CPU")
    report("Against SimPy", statistics.median(theirs) / statistics.median(ours), "times", 100)
    report("Mean finish, against SimPy's", mean_finish / np.mean(finishes), "times")


def main():
    for name in ("three_mills", "machine_shop", "six_machines"):
        shop = load_scenario(name)
        report(f"Solve {name}", median_seconds(lambda shop=shop: solve(shop), 3), "s")
    date_seconds(5, 1, 1)
    print(f"With {USUAL_SAMPLES:,} futures:")
    for count, scale, books, target in (
        (50, 1, 5, 100),
        (50, 3, 5, 100),
        (500, 1, 2, 1000),
        (500, 20, 2, 1000),
    ):
        median, slowest = date_seconds(count, scale, books)
        what = f"The date at {count} orders and {6 * scale} machines"
        report(f"{what}, median", 1000 * median, "ms")
        report(f"{what}, slowest", 1000 * slowest, "ms", target)
    report("Peak memory so far", peak_megabytes(), "MB", 500)
    report("The date at 2,000 orders and 120 machines, slowest", date_seconds(2000, 20, 1)[1], "s")
    against_simpy()


if __name__ == "__main__":
    main()
