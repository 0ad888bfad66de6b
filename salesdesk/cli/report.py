"""salesdesk report"""

from argparse import ArgumentParser, Namespace
from datetime import UTC, datetime
from pathlib import Path

from salesdesk.cli.options import add_scenario_or_desk, add_seed, solving
from salesdesk.cli.output import check_output, print_json, print_table
from salesdesk.cli.simulate import announce_compiling
from salesdesk.demonstration.comparison import Comparison, compare_years
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import bundled_names, load_scenario
from salesdesk.simulation.fair_rivals import todays_habit
from salesdesk.simulation.runs import Estimate, Figures, Outcome


def configure(parser: ArgumentParser) -> None:
    add_scenario_or_desk(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help="the PDF to write")
    add_seed(parser)


def run(arguments: Namespace) -> None:
    check_output(arguments.file, ".pdf")
    shop, made_up = _shop(arguments)
    announce_compiling(shop)
    with solving(arguments.scenario or "desk"):
        found = compare_years(shop, arguments.seed, arguments.progress)
    from salesdesk.ui.presentation.report import write_report

    write_report(found, arguments.file, shop.time.local(datetime.now(UTC)).date(), made_up=made_up)
    rules = _named_rules(found)
    leading = next(name for name, rule in rules.items() if rule is found.baseline)
    if arguments.json:
        rivals = {name: rule for name, rule in rules.items() if rule is not found.desk}
        print_json(
            {
                "file": str(arguments.file),
                "years": found.years,
                "rules": {name: _record(rule) for name, rule in rules.items()},
                "gain": _interval(found.gain_over(found.standard or found.best_constant)),
                "gain_over_best_constant": _interval(found.gain_over_best),
                "gains": {name: _interval(found.gain_over(rule)) for name, rule in rivals.items()},
                "leads_with": leading,
            }
        )
        return
    _print_rules(found, rules)
    why = "is nearest to how the shop quotes" if todays_habit(shop) else "earns most of the rivals"
    print(f"\nThe report leads with “{leading.replace('_', ' ')}”, which {why}.")
    print(f"Means of {found.years} simulated years. Wrote {arguments.file}.")


def _named_rules(found: Comparison) -> dict[str, Outcome]:
    """The leading rival first."""
    rules = {
        "standard": found.standard,
        "best_constant": found.best_constant,
        "by_class": found.by_class,
        "loading": found.loading,
        "desk": found.desk,
    }
    known = [(name, rule) for name, rule in rules.items() if rule]
    return dict(sorted(known, key=lambda each: each[1] is not found.baseline))


def _print_rules(found: Comparison, rules: dict[str, Outcome]) -> None:
    def cells(rule: Outcome) -> list[object]:
        gain = found.gain_over(rule)
        days = [days for _, days in rule.rule.lead_times] or [rule.rule.constant or 0.0]
        lead = [" / ".join(f"{each:g}" for each in days), gain.mean, gain.half_width]
        setting, *against = [None] * 3 if rule is found.desk else lead
        by_class = map(_on_time, rule.classes.values())
        return [setting, rule.profit.mean, *against, rule.win_rate, rule.on_time, *by_class]

    headings = ["rule", "days", "margin a year", "desk's gain", "±", "won", "on time"]
    print_table(
        [*headings, *(f"on time: {name}" for name in found.desk.classes)],
        [[name.replace("_", " "), *cells(rule)] for name, rule in rules.items()],
    )


def _shop(arguments: Namespace) -> tuple[Scenario, bool]:
    """The scenario, and whether it is made up."""
    if (source := arguments.scenario) is not None:
        return load_scenario(source), source in bundled_names() and not Path(source).is_file()
    from salesdesk.desk.desk import Desk

    with Desk.open(arguments.desk) as desk:
        state = desk.state()
    return state.scenario, state.settings.sample


def _record(outcome: Outcome) -> dict[str, object]:
    rule, is_loading = outcome.rule, outcome.rule.name == "loading"
    record: dict[str, object] = {
        "lead_time": None if is_loading else rule.constant,
        "profit": outcome.profit.mean,
        "on_time": outcome.on_time,
        "win_rate": outcome.win_rate,
        "classes": {
            name: {
                "delivered": each.delivered,
                "on_time": _on_time(each),
                "win_rate": each.win_rate,
            }
            for name, each in outcome.classes.items()
        },
    }
    if is_loading:
        record["safety_time"] = rule.constant
    if rule.lead_times:
        record["lead_times"] = dict(rule.lead_times)
    return record


def _on_time(figures: Figures) -> float | None:
    return figures.on_time if figures.delivered else None


def _interval(gain: Estimate) -> dict[str, float]:
    return {"mean": gain.mean, "low": gain.low, "high": gain.high}
