"""An inquiry's deliveries, each of which stands in the book by itself, and when one may start."""

from datetime import date, datetime
from functools import lru_cache

from msgspec.structs import replace

from salesdesk.model import step_graph
from salesdesk.model.checks import MOST_OPEN_ORDERS, SMALLEST_SIZE, refuse
from salesdesk.model.inquiry import Delivery, Inquiry
from salesdesk.model.routes import work_hours
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.i18n import tr

# The least that is allowed for queues and bad luck, in working days.
_LEAST_SLACK = 10.0


def split(inquiry: Inquiry) -> list[Inquiry]:
    """One for each delivery, with its own lines and steps and its share of the money."""
    return [_part(inquiry, *each) for each in enumerate(inquiry.deliveries, 1)] or [inquiry]


def check_wanted(scenario: Scenario, inquiry: Inquiry, now: datetime) -> None:
    """For a new inquiry. A saved quote may outlive the dates that it names."""
    for day in (inquiry.wanted, *(each.wanted for each in inquiry.deliveries)):
        if day and day < scenario.time.local(now).date():
            raise refuse("wanted", tr("{day} is in the past", day=day))


def delivery_reference(number: str, delivery: int) -> str:
    return f"{number}/{delivery}" if delivery > 1 else number


def release_time(
    scenario: Scenario, inquiry: Inquiry, due: Promise | None = None
) -> datetime | None:
    """Work that is wanted by a date starts no sooner than it safely can.

    That is twice its longest path before the date, and ten working days more than it at least.
    Nor does work start before its order has to be there.
    """
    if inquiry.wanted is None:
        return inquiry.ordered_by
    path = scenario.longest_path(inquiry.steps)
    start = _morning_before(scenario.time, inquiry.wanted, due, path + max(path, _LEAST_SLACK))
    return max(start, inquiry.ordered_by or start)


@lru_cache(maxsize=MOST_OPEN_ORDERS)
def _morning_before(time: WorkingTime, wanted: date, due: Promise | None, days: float) -> datetime:
    end = time.end_of(wanted).at
    start = time.after(min(end, time.deadline(due)) if due else end, -days)
    return time.next_working(time.local(datetime(*time.local(start).timetuple()[:3])))


def _part(whole: Inquiry, number: int, delivery: Delivery) -> Inquiry:
    own = {index for index, step in enumerate(whole.steps) if step.delivery in (0, number)}
    shipped = [index for index, quantity in enumerate(delivery.quantities) if quantity]
    lines = tuple(replace(whole.lines[i], quantity=delivery.quantities[i]) for i in shipped)
    numbers = {index + 1: new for new, index in enumerate(shipped, 1) if len(shipped) > 1}
    steps = tuple(
        replace(step, delivery=0, line=numbers.get(step.line, 0))
        for step in step_graph.only(whole.steps, own)
    )
    listed, of_all = (sum(n.quantity * n.unit_price for n in each) for each in (lines, whole.lines))
    return replace(
        whole,
        size=max(whole.size * work_hours(steps) / whole.hours, SMALLEST_SIZE),
        revenue=whole.revenue * delivery.share,
        late_cost=whole.late_cost * delivery.share,
        price=whole.price and whole.price * (listed / of_all if of_all else delivery.share),
        lines=lines,
        steps=steps,
        wanted=delivery.wanted,
        deliveries=(),
    )
