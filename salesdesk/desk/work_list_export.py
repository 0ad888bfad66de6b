"""The centres' work lists as one spreadsheet."""

from pathlib import Path

from salesdesk.exchange import Sheet, Value, write_sheet
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.work_list import Task, WorkLists
from salesdesk.support.progress import Progress, unwatched

_HEADINGS = (
    "Work centre",
    "Sequence",
    "Order",
    "Customer",
    "Part",
    "Step",
    "Hours",
    "State",
    "Machine",
    "Now at",
    "Start",
    "End",
    "Step due",
    "Due",
)


def export_work_lists(
    lists: WorkLists, time: WorkingTime, path: Path, progress: Progress = unwatched
) -> None:
    """As CSV or XLSX, by the name's ending."""
    rows = [
        [centre.name, place, *_cells(task)]
        for centre, tasks in lists
        for place, task in enumerate(tasks, 1)
    ]
    write_sheet(path, Sheet("Work lists", list(_HEADINGS), rows), time, progress)


def _cells(task: Task) -> list[Value]:
    order = task.order
    return [
        order.reference,
        order.inquiry.customer,
        task.part,
        task.operation.number,
        round(task.operation.uncounted.hours, 2),
        task.state,
        task.machine,
        task.now_at,
        *(at.replace(second=0, microsecond=0) for at in (task.start, task.end, task.step_due)),
        order.due.day or order.due.at,
    ]
