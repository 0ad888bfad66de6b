"""salesdesk orders"""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from salesdesk.cli.options import add_desk
from salesdesk.cli.output import print_json, print_table
from salesdesk.desk.desk import Desk
from salesdesk.model.orders import Order
from salesdesk.model.working_time import WorkingTime


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)


def run(arguments: Namespace) -> None:
    with Desk.open(arguments.desk) as desk:
        state = desk.state()
    time = state.scenario.time
    book = state.book.as_of(desk.clock(), time, state.scenario.policy)
    rows = [describe_order(order, time) for order in book.orders]
    if arguments.json:
        print_json({"orders": rows})
    else:
        print_orders(rows)


def describe_order(order: Order, time: WorkingTime) -> dict[str, object]:
    waiting = "held" if order.status == "held" else "waiting"
    # A promised date keeps the offset that it was made in, so a new time zone cannot move it.
    due = order.due.at if order.due.day else time.local(order.due.at)
    return {
        "reference": order.reference,
        "customer": order.inquiry.customer,
        "class": order.inquiry.class_name,
        "size": order.inquiry.size,
        "due": due.isoformat(timespec="seconds"),
        "state": "running" if order.started_at else waiting,
    }


def print_orders(rows: Sequence[dict[str, object]]) -> None:
    if rows:
        print_table(list(rows[0]), [list(row.values()) for row in rows])
    else:
        print("No open orders.")
