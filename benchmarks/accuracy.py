"""The gaps that the tests only bound: python -m benchmarks.accuracy"""

from benchmarks.measuring import report
from salesdesk import load_scenario
from salesdesk.model.scenario_file import bundled_names
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.runs import Rule, compare, difference, simulate
from tests.quoting.test_reference import QUOTES, SOLVES, answer_to
from tests.shops import solved
from tests.simulation.delivered import gaps_by_band, gaps_by_class
from tests.simulation.test_proofs import CASES, INDEPENDENT, ROUTED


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


def on_time_gaps(name):
    """On customers that the map was not fitted to. A band needs 1,000 observed orders."""
    shop = load_scenario(name)
    inquiries, every = (70_000, 4) if shop.routes else (1_000_000, 8)
    days = inquiries / 8 / sum(each.arrival_rate for each in shop.classes)
    outcome = run_rule(
        shop, as_on_the_desk(shop, Rule("h2")), RunPlan(days, 8, seed=21, observe_every=every)
    )
    for what, gaps, target in (
        ("class", gaps_by_class(outcome), 2),
        ("band at booking", gaps_by_band(outcome, True, 1000), 3),
        ("band in the book", gaps_by_band(outcome, False, 1000), 3),
    ):
        worst = max(map(abs, gaps.values()), default=0.0)
        report(f"Shown against delivered in {name}, worst {what}", 100 * worst, "points", target)
    if shop.routes:
        under = max(each.min_on_time - outcome.classes[each.name].on_time for each in shop.classes)
        report(f"Furthest under its minimum in {name}", 100 * under, "points", 1)
    if name in ROUTED:
        share = outcome.profit_over(1).mean / ROUTED[name]["h2"]["profit_per_day"]
        error = outcome.profit.half_width / outcome.profit.mean
        report(
            f"H2 in {name}", 100 * share, f"% ± {100 * error:.1f} of the independent model's", 98
        )


def routed_rivals():
    for name, known in ROUTED.items():
        rules = ["standard", "loading"]
        for outcome in compare(load_scenario(name), rules, days=30_000, runs=2, seed=21):
            rule = outcome.rule
            gap = outcome.profit_over(1).mean / known[rule.name]["profit_per_day"] - 1
            report(f"{rule.name} ({rule.constant:g} days) in {name}", 100 * gap, "% above", 3)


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
        f"% ± {100 * gain.half_width / h2.profit.mean:.1f}",
        1.5,
    )
    for name in bundled_names():
        on_time_gaps(name)
    routed_rivals()


if __name__ == "__main__":
    main()
