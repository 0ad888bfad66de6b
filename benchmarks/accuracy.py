"""The gaps that the tests only bound: python -m benchmarks.accuracy"""

from benchmarks.measuring import report
from salesdesk import load_scenario
from salesdesk.model.scenario_file import bundled_names
from salesdesk.simulation.runs import compare, difference, simulate
from tests.quoting.test_reference import QUOTES, SOLVES, answer_to
from tests.shops import solved, with_classes
from tests.simulation.test_proofs import CASES, INDEPENDENT


def money_gap(row):
    found, expected = answer_to(row), row["expect"]
    revenue = row["size"] * solved(row["scenario"]).scenario.customer_class(row["class"]).revenue
    gaps = [
        found["negotiation"][key] - expected["negotiation"][key]
        for key in ("z1", "z2", "surcharge")
    ]
    return max(map(abs, gaps)) / revenue


def study_gaps():
    for case in CASES:
        rows = [row for row in INDEPENDENT if row["scenario"] == case]
        outcomes = compare(load_scenario(case), [row["rule"] for row in rows], days=200_000)
        for row, outcome in zip(rows, outcomes, strict=True):
            yield row["rule"], abs(outcome.profit_over(2000).mean / float(row["profit"]) - 1)


def on_time_gap(shop):
    classes = simulate(shop, "h2", days=20_000).classes.values()
    return 100 * max(abs(each.promised_on_time - each.on_time) for each in classes)


def main():
    gaps = [
        abs(solved(name).profit_per_day / row["profit_per_day"] - 1) for name, row in SOLVES.items()
    ]
    report(f"Profit a day, worst of {len(gaps)} shops", 100 * max(gaps), "%", 0.5)
    report(
        f"z1, z2 and surcharge, worst of {len(QUOTES)}",
        100 * max(map(money_gap, QUOTES)),
        "% of revenue",
        0.2,
    )
    study = list(study_gaps())
    for rules, target in ((("h2",), 1.5), (("h1",), 1.5), (("cons", "state", "w1", "w2"), 3)):
        report(
            f"Study, {rules}", 100 * max(gap for rule, gap in study if rule in rules), "%", target
        )
    for name in ("case1", "gamma", "uniform"):
        profit = simulate(load_scenario(name), "fcfs", days=200_000).profit_over(1).mean
        report(
            f"Simulated fcfs against the solver, {name}",
            100 * (profit / solved(name).profit_per_day - 1),
            "%",
        )
    h2, tuned = compare(load_scenario("three_classes"), ["h2", "tuned"], days=50_000, seed=2)
    gain = difference(tuned, h2)
    report(
        "Tuned over H2 on three_classes",
        100 * gain.mean / h2.profit.mean,
        f"% ± {100 * gain.margin / h2.profit.mean:.1f}",
        1.5,
    )
    for name in bundled_names():
        report(
            f"On time shown against delivered, {name}",
            on_time_gap(load_scenario(name)),
            "points",
            3,
        )
    for name in ("gamma", "uniform"):
        floored = with_classes(load_scenario(name), min_on_time=0.85)
        report(f"The same for {name} with an 85% floor", on_time_gap(floored), "points", 3)


if __name__ == "__main__":
    main()
