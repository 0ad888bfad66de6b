"""When steps ended, as far as two versions of a linked file show it."""

from datetime import datetime

from msgspec.structs import replace

from salesdesk.model.orders import DoneStep, Order
from salesdesk.model.working_time import WorkingTime

# Files that are more working days apart say too little about when.
_LONGEST_GAP = 3.0


def between_files(time: WorkingTime, earlier: datetime, later: datetime) -> datetime | None:
    """The best guess for what happened between them."""
    gap = time.days_between(earlier, later)
    return min(time.after(earlier, gap / 2), later) if 0 <= gap <= _LONGEST_GAP else None


def with_seen_ends(before: Order, after: Order, at: datetime) -> Order:
    """Of steps that ended one after the other, only the last gets a time."""
    was_done = {each.id for each in before.operations if each.state.done}
    has_left = after.status == "finished"
    ended = [
        each
        for each in after.operations
        if (each.state.done or has_left) and each.id not in was_done and not each.step.transit
    ]
    if after.status == "cancelled" or after.finished_at:
        return after
    followed = {index for each in ended for index in each.after}
    ends = (
        DoneStep(step=each.id, finished_at=max(at, after.ready_at(each)))
        for each in ended
        if each.number - 1 not in followed
    )
    return replace(after, done=(*after.done, *ends))
