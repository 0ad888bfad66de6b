"""Machines that stand still: now or between two later dates, one of them or the whole shop."""

from datetime import datetime

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.model.checks import check_range, check_text, check_year
from salesdesk.model.order_book import Stop
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def add_stop(
    edit: Edit,
    until: datetime,
    reason: str = "",
    since: datetime | None = None,
    centre: str = "",
    machine: int = 0,
) -> None:
    """Stop a machine, a centre or the shop. Stops add up, so any others stay as they are."""
    since = since or edit.now
    check_text("reason", reason)
    for moment in (since, until):
        check_year(moment.year)
    if until <= edit.now:
        raise InputError(tr("The stop must end in the future."))
    if until <= since:
        raise InputError(tr("The stop must end after it begins."))
    if centre:
        found = edit.scenario.centres[edit.scenario.centre_index(centre, field="centre")]
        check_range("machine", machine, 0, found.machines)
        centre = found.name
    stop = Stop(since, until, reason, centre, machine if centre else 0)
    edit.stops = [*(each for each in edit.stops if each != stop), stop]
    edit.summary = tr("Stopped {what}", what=stopped_name(stop))
    edit.summary += f": {reason}" if reason else ""


def resume(edit: Edit, stop: Stop | None = None) -> None:
    """End that stop now, or call it off if it has not begun. By default, the whole shop's."""
    stop = stop or edit.book.shop_stop_at(edit.now)
    if stop is None or stop not in edit.stops or stop.until <= edit.now:
        raise InputError(tr("There is no such stop, or it has ended already."))
    ended = [replace(stop, until=edit.now)] if stop.since <= edit.now else []
    place = edit.stops.index(stop)
    edit.stops[place : place + 1] = ended
    edit.summary = tr("Resumed work")


def stopped_name(stop: Stop) -> str:
    if stop.centre and stop.machine:
        return tr("{centre} {machine}", centre=stop.centre, machine=stop.machine)
    return stop.centre or tr("the shop")
