"""salesdesk orders"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from msgspec import to_builtins

from salesdesk.cli.options import add_desk
from salesdesk.cli.output import print_json, print_table
from salesdesk.desk.desk import Desk
from salesdesk.model.inquiry import hours_of
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise, WorkingTime

_COLUMNS = ("reference", "customer", "class", "size", "hours", "due", "state")
_ROUTE_COLUMNS = ("route", "step", "at", "ready")


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)


def run(arguments: Namespace) -> None:
    with Desk.open(arguments.desk) as desk:
        state = desk.state()
    scenario = state.scenario
    book = state.book.as_of(desk.clock(), scenario.time, scenario.policy)
    rows = [describe_in_full(order, scenario) for order in book.orders]
    if arguments.json:
        print_json({"orders": rows})
    else:
        print_orders(rows)


def describe_order(order: Order, time: WorkingTime) -> dict[str, object]:
    asked = order.inquiry
    state = "running" if order.running else "waiting" if order.status == "open" else order.status
    return {
        "reference": order.reference,
        "customer": asked.customer,
        "class": asked.class_name,
        "size": asked.size,
        "due": due_text(order.due, time),
        "state": state,
    }


def describe_in_full(order: Order, scenario: Scenario) -> dict[str, object]:
    asked, time, ready = order.inquiry, scenario.time, order.inquiry.material_ready
    return describe_order(order, time) | {
        "hours": round(hours_of(scenario, asked), 6),
        "route": asked.route or None,
        "step": order.step,
        "at": order.present_step.name or None if order.present_step else None,
        "machine": order.machine if order.running else None,
        "ready": ready and time.local(ready).isoformat(timespec="seconds"),
        "transit": asked.transit_days,
        "steps": [to_builtins(step) for step in asked.steps],
    }


def due_text(due: Promise, time: WorkingTime) -> str:
    # A promised date keeps the offset that it was made in, so a new time zone cannot move it.
    return (due.at if due.day else time.local(due.at)).isoformat(timespec="seconds")


def print_orders(rows: Sequence[dict[str, object]]) -> None:
    if not rows:
        print("No open orders.")
        return
    routed = any(row.get("steps") for row in rows)
    keys = [key for key in _COLUMNS if key in rows[0]]
    keys += [key for key in _ROUTE_COLUMNS if routed and any(row[key] for row in rows)]
    print_table(keys, [[row[key] for key in keys] for row in rows])
