"""salesdesk worklist"""

from argparse import ArgumentParser, Namespace
from typing import Any

from salesdesk.cli.options import add_desk, add_now, open_desk
from salesdesk.cli.orders import due_text
from salesdesk.cli.output import print_json, print_table
from salesdesk.cli.quote import warn_if_stale
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.work_list import Task, work_lists

_COLUMNS = ("reference", "customer", "state", "machine", "hours", "start", "due", "now_at")


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    parser.add_argument("--centre", "--center", metavar="NAME", help="by default all of them")
    add_now(parser)


def run(arguments: Namespace) -> None:
    with open_desk(arguments) as desk:
        situation = desk.situation()
    scenario, lists = situation.scenario, work_lists(situation)
    if arguments.centre:
        lists = [lists[scenario.centre_index(arguments.centre, field="--centre")]]
    centres: list[dict[str, Any]] = [
        {
            "name": centre.name,
            "machines": centre.machines,
            "orders": [_describe(task, scenario.time) for task in tasks],
        }
        for centre, tasks in lists
    ]
    warn_if_stale(situation)
    if arguments.json:
        print_json({"centres": centres})
        return
    for centre in centres:
        print(centre["name"])
        if rows := [[row[key] or "" for key in _COLUMNS] for row in centre["orders"]]:
            print_table([key.replace("_", " ") for key in _COLUMNS], rows)
        print("" if rows else "Nothing to do.\n")


def _describe(task: Task, time: WorkingTime) -> dict[str, object]:
    moments = {"start": task.start, "end": task.end, "step_due": task.step_due}
    return {
        "reference": task.order.reference,
        "customer": task.order.inquiry.customer,
        "step": task.number,
        "state": task.state,
        "machine": task.machine,
        "hours": task.step.hours,
        **{key: time.local(at).isoformat(timespec="minutes") for key, at in moments.items()},
        "due": due_text(task.order.due, time),
        "now_at": task.now_at or None,
    }
