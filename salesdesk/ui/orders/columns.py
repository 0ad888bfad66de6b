"""What a table's columns hold, said once for the screen and for paper."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from salesdesk.model.orders import Order
from salesdesk.quoting.order_list import ListedOrder, natural_order
from salesdesk.quoting.work_list import Task
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, trimmed
from salesdesk.ui.orders import wording

T = TypeVar("T")


@dataclass(frozen=True)
class ListColumn(Generic[T]):
    heading: str
    text: Callable[[T], str]
    key: Callable[[T], Any] | None = None
    """What it sorts by, if not its text."""
    figure: bool = False
    flexible: bool = False
    """It gives way where there is too little room."""
    whole: bool = False
    """It takes further lines and is never cut."""
    alarm: Callable[[T], bool] = lambda row: False

    def sort_key(self, row: T) -> Any:
        return self.key(row) if self.key else natural_order(self.text(row))


def naming_columns(
    order_of: Callable[[T], Order], part_of: Callable[[T], str], *, whole_part: bool = False
) -> list[ListColumn[T]]:
    """Reference, customer and part."""
    return [
        ListColumn(tr("Order"), lambda row: order_of(row).reference),
        ListColumn(tr("Customer"), lambda row: order_of(row).inquiry.customer, flexible=True),
        ListColumn(
            tr("Part"),
            part_of,
            lambda row: [natural_order(line.product) for line in order_of(row).inquiry.lines],
            flexible=True,
            whole=whole_part,
        ),
    ]


def order_columns(formats: Formats) -> list[ListColumn[ListedOrder]]:
    def order_of(row: ListedOrder) -> Order:
        return row.order

    return [
        *naming_columns(order_of, lambda row: row.part),
        ListColumn(
            tr("Hours"), lambda row: trimmed(row.hours, 1), lambda row: row.hours, figure=True
        ),
        ListColumn(
            tr("Step"),
            wording.step,
            lambda row: natural_order(wording.place(row)),
            flexible=True,
        ),
        ListColumn(tr("Due"), lambda row: formats.promise(row.order.due), lambda row: row.deadline),
        ListColumn(
            tr("Forecast"),
            lambda row: formats.promise(row.finish) if row.finish else "…",
            lambda row: row.finish.at if row.finish else row.deadline,
        ),
        ListColumn(
            tr("Risk"),
            wording.risk,
            lambda row: (row.risk != "late", row.risk == "held", row.on_time or 0.0),
            alarm=lambda row: row.in_trouble,
        ),
    ]


def task_columns(formats: Formats) -> list[ListColumn[Task]]:
    def order_of(task: Task) -> Order:
        return task.order

    return [
        *naming_columns(order_of, lambda task: task.part, whole_part=True),
        ListColumn(
            tr("Hours"), lambda task: trimmed(task.operation.uncounted.hours, 1), figure=True
        ),
        ListColumn(tr("State"), wording.task_state, flexible=True),
        ListColumn(tr("Start"), lambda task: formats.moment(task.start)),
        ListColumn(
            tr("Step due"),
            lambda task: wording.step_due(task, formats),
            alarm=lambda task: task.behind,
        ),
    ]


def shared_widths(wanted: list[float], flexible: list[bool], room: float) -> list[float]:
    """Spare room goes to the flexible columns. Where it is short, the widest of them give way."""
    widths, sharing = list(wanted), [index for index, gives in enumerate(flexible) if gives]
    spare = room - sum(wanted)
    left = spare + sum(wanted[index] for index in sharing)
    for done, index in enumerate(sorted(sharing, key=wanted.__getitem__)):
        if spare >= 0:
            widths[index] += spare / len(sharing)
        else:
            widths[index] = min(wanted[index], max(left, 0.0) / (len(sharing) - done))
            left -= widths[index]
    return widths


def broken_up(text: str, room: float, width_of: Callable[[str], float]) -> list[str]:
    """As lines that fit: between words, and within one only if it is too long by itself."""
    letters = max(int(len(text) * room / max(width_of(text), 1.0)), 1)
    while True:
        lines = textwrap.wrap(text, letters, break_on_hyphens=False) or [""]
        if letters == 1 or max(map(width_of, lines)) <= room:
            return lines
        letters -= 1
