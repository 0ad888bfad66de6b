"""The simulator's speed and memory: python -m benchmarks.simulation"""

import random
import statistics
import time
import tracemalloc

import simpy

from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.on_time_fit import fit_table
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.runs import Rule, constant_lead_time, needs_compiling, simulate
from salesdesk.simulation.study import run_study

LEAD_TIME = 3.8
"""About the constant that gives H2's tardiness in case 1."""


def simpy_shop(scenario, days, seed):
    """A plain SimPy model that quotes a constant. Gives the inquiries and the profit."""
    env, rng = simpy.Environment(), random.Random(seed)
    machine = simpy.Resource(env, capacity=1)
    inquiries, profit = 0, 0.0

    def order(kind):
        nonlocal profit
        due = env.now + LEAD_TIME
        with machine.request() as turn:
            yield turn
            yield env.timeout(rng.expovariate(1 / scenario.processing.mean))
        profit += kind.revenue - kind.late_cost * max(env.now - due, 0.0)

    def customers(kind):
        nonlocal inquiries
        chance = float(kind.acceptance.probability(LEAD_TIME))
        while True:
            yield env.timeout(rng.expovariate(kind.arrival_rate))
            inquiries += 1
            if rng.random() < chance:
                env.process(order(kind))

    for kind in scenario.classes:
        env.process(customers(kind))
    env.run(until=days)
    return inquiries, profit


def timed(work):
    """The result, and the CPU seconds of this thread, which other programs disturb least."""
    began = time.thread_time()
    return work(), time.thread_time() - began


def one_core(shop, rule, days, runs):
    return run_rule(shop, Rule(rule), RunPlan(days, runs), threads=1)


def with_routes():
    shop = load_bundled("machine_shop")
    how = "compiling" if needs_compiling(shop) else "loading the compiled loop"
    print(
        f"First simulation with routes, {how}: {timed(lambda: one_core(shop, 'h2', 1, 1))[1]:.1f} s"
    )
    rates = []
    for _ in range(3):
        outcome, seconds = timed(lambda: one_core(shop, "h2", 2000, 2))
        rates.append(outcome.inquiries / seconds)
    print(f"H2 in machine_shop, one core: {statistics.median(rates):,.0f} a second (target 6,000)")
    outcome = simulate(shop, days=2000, runs=4)
    print(
        f"The same on all cores, by the clock: {outcome.inquiries / outcome.seconds:,.0f} a second"
    )
    for name in ("sample", "machine_shop"):
        began = time.process_time()
        fit_table(load_bundled(name))
        print(f"Fitting the on-time map of {name}: {time.process_time() - began:.1f} s of CPU")


def beside_simpy():
    case1 = load_bundled("case1")
    plain, long, short = [], [], []
    for seed in range(7):
        (inquiries, profit), seconds = timed(lambda seed=seed: simpy_shop(case1, 100_000, seed))
        plain.append(inquiries / seconds)
        for rates, days, runs in ((long, 200_000, 10), (short, 2000, 200)):
            outcome, seconds = timed(lambda d=days, r=runs: one_core(case1, "h2", d, r))
            rates.append(outcome.inquiries / seconds)
    same = simulate(case1, constant_lead_time(LEAD_TIME), days=100_000).profit.mean
    print(f"The same constant earns {profit:,.0f} in SimPy and {same:,.0f} here")
    base = statistics.median(plain)
    print(f"SimPy, a constant quote: {base:,.0f} inquiries a second")
    for name, rates in (("200,000", long), ("2,000", short)):
        rate = statistics.median(rates)
        print(f"H2, runs of {name} days: {rate:,.0f} a second, {rate / base:.1f} times (target 30)")


def memory():
    for days in (20_000, 2_000_000):
        tracemalloc.start()
        simulate(load_bundled("case1"), days=days, runs=1)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"Peak allocation over {days:,} days: {peak / 1e6:.2f} MB (target: flat)")


def main():
    how = "compiling" if needs_compiling() else "loading the compiled loop"
    print(f"First simulation, {how}: {timed(lambda: simulate(load_bundled('case1')))[1]:.1f} s")
    beside_simpy()
    began = time.process_time()
    run_study()
    print(f"The whole study: {time.process_time() - began:.1f} s of CPU (target 10)")
    memory()
    with_routes()


if __name__ == "__main__":
    main()
