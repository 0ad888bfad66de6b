"""salesdesk orders"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from msgspec import to_builtins

from salesdesk.cli.options import add_desk
from salesdesk.cli.output import print_json, print_table
from salesdesk.desk.desk import Desk
from salesdesk.model.order_book import by_order
from salesdesk.model.orders import Operation, Order
from salesdesk.model.routes import Step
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
    if arguments.json:
        print_json({"orders": [describe_whole(each, scenario) for each in by_order(book.orders)]})
    else:
        print_orders([describe_in_full(order, scenario) for order in book.orders])


def describe_order(order: Order, time: WorkingTime) -> dict[str, object]:
    asked = order.inquiry
    state = "running" if order.running else "waiting" if order.status == "open" else order.status
    return {
        "reference": order.reference,
        "customer": asked.customer,
        "class": asked.class_name,
        "size": asked.size,
        "due": due_text(order.due, time),
        "state": "on_hold" if order.hold else state,
    }


def describe_in_full(order: Order, scenario: Scenario) -> dict[str, object]:
    asked, time, ready = order.inquiry, scenario.time, order.inquiry.material_ready
    return describe_order(order, time) | {
        "hours": round(asked.hours, 6),
        "route": asked.route or None,
        **describe_step(order.present),
        "present": [describe_step(each) for each in order.current if order.status == "open"],
        "ready": ready and time.local(ready).isoformat(timespec="seconds"),
        "transit": asked.transit_days,
        "steps": [] if asked.is_one_job else list(map(_keys_of, asked.steps)),
    }


def _keys_of(step: Step) -> dict[str, object]:
    unsaid = {"id", "setup_hours", "hours" if step.wait else "days"}
    keys = to_builtins(step).items()
    return {k: v for k, v in keys if k not in unsaid and (v or k in ("after", "days"))}


def describe_whole(deliveries: Sequence[Order], scenario: Scenario) -> dict[str, object]:
    """It is where its next delivery is."""
    found = describe_in_full(deliveries[0], scenario)
    if deliveries[0].delivery:
        parts = [
            describe_in_full(each, scenario)
            | {"quantity": sum(n.quantity for n in each.inquiry.lines)}
            for each in deliveries
        ]
        found |= {
            key: sum(getattr(o.inquiry, key) for o in deliveries) for key in ("size", "hours")
        }
        found |= {"reference": deliveries[0].number, "deliveries": parts}
    return found


def describe_step(operation: Operation) -> dict[str, object]:
    pieces = operation.state.pieces
    return {
        "step": operation.number,
        "at": operation.step.name or None,
        "machine": operation.state.machine if operation.running else None,
    } | ({"pieces_done": pieces.done, "pieces": pieces.of} if pieces else {})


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
