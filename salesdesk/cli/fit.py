"""salesdesk fit"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from salesdesk.cli.options import add_desk, add_trust_clock, open_desk
from salesdesk.cli.output import figure, print_json, print_table, trimmed
from salesdesk.desk.history import read_history
from salesdesk.desk.shop import set_scenario
from salesdesk.fitting.demand import Range
from salesdesk.fitting.gain import Gain, simulate_gain
from salesdesk.fitting.job_times import too_few_jobs
from salesdesk.fitting.learning import FloorCorrection
from salesdesk.fitting.proposal import PARTS, ClassFit, Proposal, propose
from salesdesk.fitting.shop import summary
from salesdesk.fitting.shop.proposal import ShopFit, fit_shop
from salesdesk.fitting.shop.replay import TimeThroughShop, time_through_shop
from salesdesk.fitting.summary import summarise
from salesdesk.fitting.timed_steps import usual_hours
from salesdesk.model.scenario_file import save_scenario
from salesdesk.model.toml_file import to_table
from salesdesk.support.errors import InputError


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add_trust_clock(parser)
    add = parser.add_argument
    add("--activity", metavar="NAME", help="the log's bottleneck; by default its busiest activity")
    add("--only", action="append", choices=PARTS, help="take only this part; may be repeated")
    add("--whole-shop", action="store_true", help="also take the log's work centres and routes")
    add("--output", type=Path, metavar="FILE", help="write the proposal as a scenario file")
    add("--apply", action="store_true", help="put the proposal in force on the desk")
    add("--no-simulation", action="store_true", help="skip the simulated change in margin")


def run(arguments: Namespace) -> None:
    parts = arguments.only or PARTS
    with open_desk(arguments, gives_dates=False) as desk:
        present = desk.state().scenario
        history = desk.read(read_history, desk.clock())
        proposal = propose(present, history, arguments.activity)
        proposed, simulating = proposal.scenario(parts), not arguments.no_simulation
        gain = simulate_gain(proposal, parts) if simulating and proposed != present else None
        # Steps of unknown size are measured against the classes' sizes, so those are fitted first.
        base = proposal.scenario([part for part in parts if part != "processing"])
        shop = fit_shop(base if arguments.whole_shop else present, history)
        if arguments.whole_shop:
            if shop.caution:
                raise InputError(f"--whole-shop: {shop.caution}")
            proposed = shop.scenario()
        through = time_through_shop(shop) if simulating and not shop.caution else None
        differs = proposed != present
        if arguments.output:
            save_scenario(proposed, arguments.output)
        applied = differs and arguments.apply
        if applied:
            desk.solution_for(proposed)
            desk.run(set_scenario, proposed, present)
    if arguments.json:
        print_json(
            _describe(proposal, gain) | {"shop": _describe_shop(shop, through), "applied": applied}
        )
        return
    rows = [row[1:] for row in summarise(proposal, trimmed) if row.part in parts]
    print_table(["class", "parameter", "present", "proposed", "95% interval", "basis"], rows)
    if gain:
        print(
            f"\nSimulated margin a working day: {figure(gain.present)} with the present parameters,"
            f" {figure(gain.proposed)} with the proposed (change {figure(gain.change.mean)}"
            f" ± {figure(gain.change.half_width)}), if the shop is as fitted."
        )
    if not shop.caution:
        _print_shop(shop, through)
    unused = not arguments.whole_shop and shop.scenario() != present
    if differs:
        print("\nApplied." if applied else "\nNothing was changed. Add --apply to use these.")
    else:
        print("\nThe history supports no change" + (" of parameters." if unused else "."))
    if unused:
        print("The work centres and routes are taken only with --whole-shop.")


def _print_shop(shop: ShopFit, through: TimeThroughShop | None) -> None:
    print("\nThe whole shop, as the production log shows it:\n")
    print_table(summary.centre_headings(), summary.centre_rows(shop, trimmed))
    print()
    print_table(summary.route_headings(), summary.route_rows(shop, trimmed))
    print()
    compared = [summary.comparison(through, trimmed)] if through else []
    print("\n".join([*summary.notes(shop, trimmed), *compared]))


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
            "proposed": to_table(proposal.scenario().processing),
            "cautions": [job.caution] if job.caution else [],
            "work_centres": _describe_centres(proposal.learned),
        },
        "profit_per_day": profit,
    }


def _describe_centres(learned: FloorCorrection) -> dict[str, Any]:
    usual, described = usual_hours(learned.present), {}
    for index, centre in enumerate(learned.present.work_centres):
        found = learned.centres[index] if learned.centres else None
        stated = learned.timed["stated"][learned.timed["centre"] == index]
        hours = float(stated.mean()) if len(stated) else float(usual.get(index, 0.0))
        described[centre.name] = {
            "jobs": (jobs := found.jobs if found else 0),
            "planned_hours": hours * centre.hours_factor,
            "mean_hours": found and _range(Range(*(hours * each for each in found.factor))),
            "hours_factor": found and _range(found.factor),
            "delay_days": found and _range(found.delay),
            "cautions": list(filter(None, [too_few_jobs(jobs)])),
        }
    return described


def _describe_shop(shop: ShopFit, through: TimeThroughShop | None) -> dict[str, Any]:
    return {
        "jobs": shop.jobs,
        "work_centres": [
            {
                "name": each.centre.name,
                "machines": each.centre.machines,
                "hours_a_day": shop.present.hours_a_day_at(each.centre),
                "hours_factor": each.centre.hours_factor,
                "delay_days": each.centre.delay_days,
                "delay_cv": each.centre.delay_cv,
                "most_at_once": each.most_at_once,
                "busy": each.busy,
                "jobs": each.jobs,
            }
            for each in shop.centres
        ],
        "routes": [
            to_table(each.route)
            | {"jobs": each.jobs, "share": each.jobs / shop.jobs, "mean_size": each.mean_size}
            for each in shop.routes
        ],
        "processing": to_table(shop.processing),
        "rare_centres": shop.rare_centres,
        "time_through_shop": through
        and {"logged": through.logged._asdict(), "simulated": through.simulated._asdict()},
        "cautions": [shop.caution] if shop.caution else [],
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
