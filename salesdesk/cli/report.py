"""salesdesk report"""

from argparse import ArgumentParser, Namespace
from datetime import UTC, datetime
from pathlib import Path

from salesdesk.cli.options import add_scenario_or_desk, add_seed, solving
from salesdesk.cli.output import check_output, print_json, print_table
from salesdesk.cli.simulate import announce_compiling
from salesdesk.demonstration.comparison import compare_years
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import bundled_names, load_scenario
from salesdesk.simulation.runs import Estimate, Outcome


def configure(parser: ArgumentParser) -> None:
    add_scenario_or_desk(parser)
    parser.add_argument("file", type=Path, metavar="FILE", help="the PDF to write")
    add_seed(parser)


def run(arguments: Namespace) -> None:
    check_output(arguments.file, ".pdf")
    shop, made_up = _shop(arguments)
    announce_compiling()
    with solving(arguments.scenario or "desk"):
        found = compare_years(shop, arguments.seed)
    from salesdesk.ui.presentation.report import write_report

    write_report(found, arguments.file, shop.time.local(datetime.now(UTC)).date(), made_up=made_up)
    rules = {"standard": found.standard, "best_constant": found.best_constant, "desk": found.desk}
    if arguments.json:
        print_json(
            {
                "file": str(arguments.file),
                "years": found.years,
                "rules": {name: _record(rule) for name, rule in rules.items() if rule},
                "gain": _interval(found.gain),
                "gain_over_best_constant": _interval(found.gain_over_best),
            }
        )
        return
    print_table(
        ["rule", "lead time", "profit a year", "on time", "won"],
        [[name.replace("_", " "), *_record(rule).values()] for name, rule in rules.items() if rule],
    )
    print(f"\nMeans of {found.years} simulated years. Wrote {arguments.file}.")


def _shop(arguments: Namespace) -> tuple[Scenario, bool]:
    """The scenario, and whether it is made up."""
    if (source := arguments.scenario) is not None:
        return load_scenario(source), source in bundled_names() and not Path(source).is_file()
    from salesdesk.desk.desk import Desk

    with Desk.open(arguments.desk) as desk:
        state = desk.state()
    return state.scenario, state.settings.sample


def _record(rule: Outcome) -> dict[str, float | None]:
    return {
        "lead_time": rule.rule.constant,
        "profit": rule.profit.mean,
        "on_time": rule.on_time,
        "win_rate": rule.win_rate,
    }


def _interval(gain: Estimate) -> dict[str, float]:
    return {"mean": gain.mean, "low": gain.low, "high": gain.high}
