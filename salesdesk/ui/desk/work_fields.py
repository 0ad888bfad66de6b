"""Inputs for an order's work: its hours, in all or by step, and the date of its material."""

import re
from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.checks import MOST_HOURS, check_range, refuse
from salesdesk.model.routes import Step, scaled_work, work_hours
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.answer import ready_at
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import parse_number
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.quoting.order_wording import hours, step_name

_AMOUNT = re.compile(r"(\d[\d.,]*|[.,]\d+)\s*([^\W\d]*)\.?\s*")
_CLOCK = re.compile(r"(\d+)\s*[:h]\s*([0-5]\d)")


def parse_hours(text: str, hours_a_day: float) -> float:
    """Such as 24, 24h, 1:30, 90 min, 3d or 2h 15m."""
    field, text = tr("Hours"), text.strip().casefold()
    # In full, so that a unit is understood while it is being typed.
    units = {"hours": 1.0, "hrs": 1.0, "minutes": 1 / 60, "mins": 1 / 60, "days": hours_a_day}
    if clock := _CLOCK.fullmatch(text):
        total = float(clock[1]) + int(clock[2]) / 60
    else:
        amounts = [
            (number, next((units[name] for name in units if name.startswith(unit)), None))
            for number, unit in _AMOUNT.findall(text)
        ]
        sizes = [size for _, size in amounts]
        if not amounts or _AMOUNT.sub("", text) or None in sizes or len(set(sizes)) < len(sizes):
            raise refuse(field, tr("“{text}” is not a time like 24h, 90 min or 3d", text=text))
        total = sum(parse_number(field, number) * size for number, size in amounts if size)
    check_range(field, total, 1e-3, MOST_HOURS)
    return total


def with_total_hours(steps: Sequence[Step], total: float, done: int) -> tuple[Step, ...]:
    """The steps after the first `done` take up the difference."""
    spent, left = work_hours(steps[:done]), work_hours(steps[done:])
    if not left:
        raise refuse(tr("Hours"), tr("all its work is done already"))
    if total <= spent:
        raise refuse(tr("Hours"), tr("its finished steps alone have {spent}", spent=hours(spent)))
    return (*steps[:done], *scaled_work(steps[done:], (total - spent) / left))


def with_hours_by_step(steps: Sequence[Step], typed: Sequence[float]) -> tuple[Step, ...]:
    work = [step_name(step) for step in steps if not step.wait]
    if len(typed) != len(work):
        cause = trn(
            "type one figure, for {steps}",
            "type one figure in all, or {n} for {steps}",
            len(work),
            steps=" + ".join(work),
        )
        raise refuse(tr("Hours"), cause)
    given = iter(typed)
    return tuple(step if step.wait else replace(step, hours=next(given)) for step in steps)


class HoursField(QLineEdit):
    def __init__(self) -> None:
        super().__init__(maxLength=300)
        self.setAccessibleName(tr("Hours"))
        self.setToolTip(tooltip(tr("In all, such as 24h or 3d, or by step, such as 8 + 12 + 2.")))

    def value(self, hours_a_day: float) -> list[float]:
        """Nothing, the total, or one figure a step. Raises `InputError`."""
        parts = (part for part in self.text().split("+") if part.strip())
        return [parse_hours(part, hours_a_day) for part in parts]


class MaterialField(DateField):
    def __init__(self, time: WorkingTime, now: datetime) -> None:
        super().__init__(time.local(now).date())
        self.setAccessibleName(tr("Material ready"))
        self.setToolTip(tooltip(tr("When the material is there: a date, or working days.")))
        self.setPlaceholderText(tr("date"))

    def ready(self, time: WorkingTime, now: datetime) -> datetime | None:
        # The window may have been open since yesterday.
        self._today = time.local(now).date()
        return ready_at(time, now, self.value()) if self.text().strip() else None
