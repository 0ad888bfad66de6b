"""salesdesk fit"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from salesdesk.cli.options import add_desk, add_trust_clock, open_desk
from salesdesk.cli.output import figure, print_json, print_table
from salesdesk.desk.history import read_history
from salesdesk.desk.shop import set_scenario
from salesdesk.fitting.demand import Range
from salesdesk.fitting.gain import Gain, simulate_gain
from salesdesk.fitting.proposal import PARTS, ClassFit, Proposal, propose
from salesdesk.fitting.summary import summarise
from salesdesk.model.scenario_file import save_scenario
from salesdesk.model.toml_file import to_table


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add_trust_clock(parser)
    add = parser.add_argument
    add("--activity", metavar="NAME", help="the log's bottleneck; by default its busiest activity")
    add("--only", action="append", choices=PARTS, help="take only this part; may be repeated")
    add("--output", type=Path, metavar="FILE", help="write the proposal as a scenario file")
    add("--apply", action="store_true", help="put the proposal in force on the desk")
    add("--no-simulation", action="store_true", help="skip the simulated change in profit")


def run(arguments: Namespace) -> None:
    parts = arguments.only or PARTS
    with open_desk(arguments, gives_dates=False) as desk:
        present = desk.state().scenario
        proposal = propose(present, desk.read(read_history, desk.clock()), arguments.activity)
        proposed = proposal.scenario(parts)
        differs = proposed != present
        gain = simulate_gain(proposal, parts) if differs and not arguments.no_simulation else None
        if arguments.output:
            save_scenario(proposed, arguments.output)
        applied = differs and arguments.apply
        if applied:
            desk.solution_for(proposed)
            desk.run(set_scenario, proposed, present)
    if arguments.json:
        print_json(_describe(proposal, gain) | {"applied": applied})
        return
    rows = [row[1:] for row in summarise(proposal, _trimmed) if row.part in parts]
    print_table(["class", "parameter", "present", "proposed", "95% interval", "basis"], rows)
    if gain:
        print(
            f"\nSimulated profit a working day: {figure(gain.present)} with the present parameters,"
            f" {figure(gain.proposed)} with the proposed (change {figure(gain.change.mean)}"
            f" ± {figure(gain.change.margin)}), if the shop is as fitted."
        )
    if not differs:
        print("\nThe history supports no change.")
    else:
        print("\nApplied." if applied else "\nNothing was changed. Add --apply to use these.")


def _trimmed(value: float, decimals: int) -> str:
    return f"{round(value, decimals):,g}"


def _describe(proposal: Proposal, gain: Gain | None) -> dict[str, Any]:
    job = proposal.job_time
    profit = gain and {
        "present": gain.present,
        "proposed": gain.proposed,
        "change": _range(Range(gain.change.mean, gain.change.low, gain.change.high)),
    }
    return {
        "classes": {fit.present.name: _describe_class(fit) for fit in proposal.classes},
        "processing": {
            "activity": job.activity or None,
            "jobs": job.jobs,
            "mean_hours": _range(job.mean_hours),
            "cv": _range(job.cv),
            "proposed": to_table(job.processing),
            "cautions": [job.caution] if job.caution else [],
        },
        "profit_per_day": profit,
    }


def _describe_class(fit: ClassFit) -> dict[str, Any]:
    return {
        "inquiries": fit.inquiries,
        "answers": fit.acceptance.answers,
        "arrival_rate": _range(fit.rate),
        "proposed": to_table(fit.proposed()),
        "cautions": [text for text in (fit.caution, fit.acceptance.caution) if text],
    }


def _range(found: Range | None) -> dict[str, float] | None:
    return found._asdict() if found else None
