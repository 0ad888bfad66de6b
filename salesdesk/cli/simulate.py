"""salesdesk simulate"""

import math
import sys
from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_runs_and_seed, add_scenario, solving
from salesdesk.cli.output import print_json, print_table
from salesdesk.model.checks import refuse
from salesdesk.model.scenario_file import load_scenario
from salesdesk.simulation.engine import Plan
from salesdesk.simulation.rules import CALIBRATED_RULES, DESK_RULES, Rule, constant_lead_time
from salesdesk.simulation.runs import Outcome, compare, needs_compiling


def configure(parser: ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument(
        "--rules",
        default=",".join(DESK_RULES + CALIBRATED_RULES),
        help="with commas between; also standard, the scenario's standard lead time, "
        "or standard=DAYS (default: %(default)s)",
    )
    parser.add_argument(
        "--days", type=float, default=2000, help="working days in a run (default: %(default)s)"
    )
    add_runs_and_seed(parser, 10)


def announce_compiling() -> None:
    if needs_compiling() and sys.stderr and sys.stderr.isatty():
        print("Compiling the simulator. This happens only once.", file=sys.stderr)


def run(arguments: Namespace) -> None:
    scenario = load_scenario(arguments.scenario)
    words = (word.strip().lower() for word in arguments.rules.split(","))
    rules = {word: _rule(word) for word in words if word}
    if not rules:
        raise refuse("rules", "name at least one")
    plan = Plan(arguments.days, arguments.runs, arguments.seed)
    announce_compiling()
    with solving(arguments.scenario):
        found = compare(
            scenario, list(rules.values()), days=plan.days, runs=plan.runs, seed=plan.seed
        )
    outcomes = dict(zip(rules, found, strict=True))
    if arguments.json:
        print_json({"rules": {name: _record(outcome) for name, outcome in outcomes.items()}})
        return
    print(f"Runs: {plan.runs:,}, each of {plan.days:,g} working days from an empty shop.")
    print("Profit is the mean of a run's total, ± its 95% confidence interval.\n")
    print_table(
        ["rule", "profit", "±", "utilisation", "days late", "on time", "won", "constant"],
        [[_marked(name, outcome), *_cells(outcome)] for name, outcome in outcomes.items()],
    )
    for name, outcome in outcomes.items():
        if outcome.overloaded:
            print(f"\n{name} wins more work than the shop can do: its queue grows without end.")
        if outcome.rule.missed is not None:
            print(
                f"\n* {name} could not be brought to h2's {outcome.rule.missed:.3g} days late. "
                f"The nearest was {outcome.tardiness:.3g}, so it is no like-for-like comparison."
            )


def _marked(name: str, outcome: Outcome) -> str:
    return name if outcome.rule.missed is None else f"{name} *"


def _rule(word: str) -> Rule:
    name, equals, days = word.partition("=")
    if name != "standard" or not equals:
        return Rule(word)
    try:
        lead_time = float(days)
    except ValueError:
        raise refuse("rules", f"in {word}, “{days}” is not a number of days") from None
    return constant_lead_time(lead_time)


def _cells(outcome: Outcome) -> list[float | None]:
    profit = outcome.profit
    margin = profit.margin if math.isfinite(profit.margin) else None
    service = [outcome.utilization, outcome.tardiness, outcome.on_time, outcome.win_rate]
    return [profit.mean, margin, *service, outcome.rule.constant]


def _record(outcome: Outcome) -> dict[str, object]:
    rule = outcome.rule
    return {
        "profit": outcome.profit.mean,
        "profit_sd": outcome.profit_sd,
        "utilization": outcome.utilization,
        "tardiness": outcome.tardiness,
        "on_time": outcome.on_time,
        "inquiries": outcome.inquiries,
        "seconds": outcome.seconds,
        "constant": rule.constant,
        "calibrated": rule.missed is None if rule.name in CALIBRATED_RULES else None,
        "overloaded": outcome.overloaded,
    }
