"""salesdesk worklist"""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.orders import due_text
from salesdesk.cli.output import check_output, print_json, print_table
from salesdesk.cli.quote import warn_if_stale
from salesdesk.desk.work_list_export import export_work_lists
from salesdesk.model.centres import ExtraShift, WorkCentre
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.work_list import Task, work_lists

_COLUMNS = ("reference", "customer", "part", "state", "machine", "hours", "start", "due", "now_at")


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    parser.add_argument("--centre", "--center", metavar="NAME", help="by default all of them")
    parser.add_argument(
        "--output", "-o", type=Path, metavar="FILE", help="write a .pdf, .csv or .xlsx file"
    )
    add_now(parser)


def run(arguments: Namespace) -> None:
    if output := arguments.output:
        check_output(output, ".pdf", ".csv", ".xlsx")
    with open_desk(arguments) as desk:
        situation, made_up = desk.situation(), desk.state().settings.sample
    scenario, lists = situation.scenario, work_lists(situation)
    if arguments.centre:
        lists = [lists[scenario.centre_index(arguments.centre, field="--centre")]]
    today = scenario.time.local(situation.now).date()
    centres: list[dict[str, Any]] = [
        {
            "name": centre.name,
            "machines": centre.machines,
            "extra_shifts": [_shift(centre, each) for each in centre.shifts_from(today)],
            "orders": [_describe(task, scenario.time) for task in tasks],
        }
        for centre, tasks in lists
    ]
    warn_if_stale(situation)
    if output and output.suffix.lower() == ".pdf":
        from salesdesk.ui.orders.work_list_pdf import write_work_lists

        write_work_lists(lists, scenario, situation.now, output, made_up=made_up)
    elif output:
        export_work_lists(lists, scenario.time, output)
    if arguments.json:
        print_json({"centres": centres, "file": str(output) if output else None})
    elif output:
        print(f"Wrote {output}.")
    else:
        _print(centres)


def _print(centres: list[dict[str, Any]]) -> None:
    for centre in centres:
        print(centre["name"])
        for shift in centre["extra_shifts"]:
            when = shift["date"] or ", ".join(shift["days"])
            order = f", for {shift['order']}" * bool(shift["order"])
            print(f"Extra shift: {when} {', '.join(shift['hours'])} on {shift['machines']}{order}")
        if rows := [[row[key] or "" for key in _COLUMNS] for row in centre["orders"]]:
            print_table([key.replace("_", " ") for key in _COLUMNS], rows)
        print("" if rows else "Nothing to do.\n")


def _shift(centre: WorkCentre, shift: ExtraShift) -> dict[str, object]:
    return {
        "date": shift.date and shift.date.isoformat(),
        "days": shift.days,
        "hours": shift.hours,
        "machines": centre.machines_on(shift),
        "order": shift.order or None,
    }


def _describe(task: Task, time: WorkingTime) -> dict[str, object]:
    moments = {"start": task.start, "end": task.end, "step_due": task.step_due}
    return {
        "reference": task.order.reference,
        "customer": task.order.inquiry.customer,
        "part": task.part,
        "step": task.operation.number,
        "state": task.state,
        "machine": task.machine,
        "hours": task.operation.uncounted.hours,
        **{key: time.local(at).isoformat(timespec="minutes") for key, at in moments.items()},
        "due": due_text(task.order.due, time),
        "now_at": task.now_at or None,
    }
