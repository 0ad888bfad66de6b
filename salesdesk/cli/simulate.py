"""salesdesk simulate"""

import math
import sys
from argparse import ArgumentParser, Namespace

from salesdesk.cli.options import add_runs_and_seed, add_scenario, solving
from salesdesk.cli.output import print_json, print_table
from salesdesk.model.checks import refuse
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_scenario
from salesdesk.simulation.on_time_fit import shown_at_booking
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rules import (
    CALIBRATED_RULES,
    DESK_RULES,
    RULE_NAMES,
    Rule,
    constant_lead_time,
    rules_for,
)
from salesdesk.simulation.runs import Outcome, compare, needs_compiling

_PAPER_RULES = DESK_RULES + CALIBRATED_RULES


def configure(parser: ArgumentParser) -> None:
    add_scenario(parser)
    parser.add_argument(
        "--rules",
        help=f"with commas between: {', '.join(RULE_NAMES)} or standard=DAYS. "
        "standard is the scenario's standard lead time, or else the best "
        f"(default: {','.join(_PAPER_RULES)}; with routes, all that can be simulated)",
    )
    parser.add_argument(
        "--days", type=float, default=2000, help="working days in a run (default: %(default)s)"
    )
    add_runs_and_seed(parser, 10)


def announce_compiling(scenario: Scenario | None = None) -> None:
    if needs_compiling(scenario) and sys.stderr and sys.stderr.isatty():
        print("Compiling the simulator. This happens only once.", file=sys.stderr)


def run(arguments: Namespace) -> None:
    scenario = load_scenario(arguments.scenario)
    usual = rules_for(scenario) if scenario.work_centres else _PAPER_RULES
    asked = usual if arguments.rules is None else arguments.rules.split(",")
    words = (word.strip().lower() for word in asked)
    rules = {word: _rule(word) for word in words if word}
    if not rules:
        raise refuse("rules", "name at least one")
    plan = RunPlan(arguments.days, arguments.runs, arguments.seed)
    announce_compiling(scenario)
    with solving(arguments.scenario):
        found = compare(
            scenario,
            list(rules.values()),
            days=plan.days,
            runs=plan.runs,
            seed=plan.seed,
            progress=arguments.progress,
            observed=arguments.json,
        )
    outcomes = dict(zip(rules, found, strict=True))
    if arguments.json:
        print_json({"rules": {name: _record(outcome) for name, outcome in outcomes.items()}})
        return
    print(f"Runs: {plan.runs:,}, each of {plan.days:,g} working days from an empty shop.")
    print("Margin is the mean of a run's total after late costs, ± its 95% confidence interval.\n")
    print_table(
        ["rule", "margin", "±", "utilisation", "days late", "on time", "won", "constant"],
        [[_marked(name, outcome), *_cells(outcome)] for name, outcome in outcomes.items()],
    )
    print("\nShare delivered on time, by class:")
    print_table(
        ["rule", *(each.name for each in scenario.classes)],
        [
            [name, *(each.on_time if each.delivered else None for each in outcome.classes.values())]
            for name, outcome in outcomes.items()
        ],
    )
    if scenario.work_centres:
        print("\nUtilisation, by work centre" + " and crew" * bool(scenario.crews) + ":")
        print_table(
            [
                "rule",
                *(each.name for each in scenario.centres),
                *(crew.name for crew in scenario.crews),
            ],
            [
                [
                    name,
                    *(each.utilization for each in outcome.centres.values()),
                    *outcome.crews.values(),
                ]
                for name, outcome in outcomes.items()
            ],
        )
    for name, outcome in outcomes.items():
        if lead_times := outcome.rule.lead_times:
            quoted = ", ".join(f"{class_name} {days:g}" for class_name, days in lead_times)
            print(f"\n{name} quotes these working days: {quoted}.")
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
    half_width = profit.half_width if math.isfinite(profit.half_width) else None
    service = [outcome.utilization, outcome.tardiness, outcome.on_time, outcome.win_rate]
    return [profit.mean, half_width, *service, outcome.rule.constant]


def _record(outcome: Outcome) -> dict[str, object]:
    rule, shown = outcome.rule, shown_at_booking(outcome)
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
        "lead_times": dict(rule.lead_times) or None,
        "classes": {
            name: {
                "inquiries": figures.inquiries,
                "declined": figures.declined,
                "won": figures.won,
                "delivered": figures.delivered,
                "lead_time": figures.lead_time,
                "on_time": figures.on_time,
                "on_time_forecast": shown.get(name),
            }
            for name, figures in outcome.classes.items()
        },
        "work_centres": {name: vars(figures) for name, figures in outcome.centres.items()},
        "crews": {name: {"utilization": busy} for name, busy in outcome.crews.items()},
    }
