"""Takes back the times that a clock which was far ahead has left in the book."""

from datetime import datetime
from typing import TypeVar

from msgspec.structs import replace

from salesdesk.desk.clock import is_far_ahead
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.store import trail
from salesdesk.model.checks import Frozen
from salesdesk.model.orders import Order
from salesdesk.support.i18n import tr

T = TypeVar("T", bound=Frozen)


def repair_if_needed(desk: Desk) -> None:
    """A clock that is doubted for certain stops this as it does any action."""
    last_action = desk.read(lambda records: trail.latest(records.connection, 1))[0].at
    is_ahead = is_far_ahead(last_action, desk.clock_check.clock())
    if is_ahead or any(_repaired(each, desk.clock()) != each for each in desk.state().book.orders):
        desk.run(_repair)


def _repair(edit: Edit) -> None:
    edit.orders = [_repaired(order, edit.now) for order in edit.orders]
    edit.summary = tr("Took back the times of a clock that was ahead")


def _repaired(order: Order, now: datetime) -> Order:
    def pulled_back(record: T, *names: str) -> T:
        ahead = (n for n in names if (at := getattr(record, n)) and is_far_ahead(at, now))
        return replace(record, **dict.fromkeys(ahead, now))

    times = "started_at", "probably_started_at", "confirmed_at"
    return replace(
        pulled_back(order, "booked_at"),
        states=tuple((key, pulled_back(state, *times)) for key, state in order.states),
        done=tuple(each for each in order.done if not is_far_ahead(each.finished_at, now)),
    )
