"""Inputs for an order's work: its hours, in all or by step, and the date of its material."""

from collections.abc import Container, Sequence
from datetime import date, datetime

from PySide6.QtWidgets import QLineEdit

from salesdesk.model.checks import refuse
from salesdesk.model.routes import Step, scaled_work, with_hours, work_hours
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.deadlines import ready_at
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import parse_hours
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.quoting.order_wording import hours, step_name


def with_total_hours(steps: Sequence[Step], total: float, done: Container[int]) -> tuple[Step, ...]:
    """The steps whose ids are not `done` take up the difference."""
    spent = work_hours([step for step in steps if step.id in done])
    if not (left := work_hours([step for step in steps if step.id not in done])):
        raise refuse(tr("Hours"), tr("all its work is done already"))
    if total <= spent:
        raise refuse(tr("Hours"), tr("its finished steps alone have {spent}", spent=hours(spent)))
    scaled = scaled_work(steps, (total - spent) / left)
    return tuple(old if old.id in done else new for old, new in zip(steps, scaled, strict=True))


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
    return tuple(step if step.wait else with_hours(step, next(given)) for step in steps)


class HoursField(QLineEdit):
    def __init__(self) -> None:
        super().__init__(maxLength=300)
        self.setAccessibleName(tr("Hours"))
        self.setToolTip(tooltip(tr("In all, such as 24h or 3d, or by step, such as 8 + 12 + 2.")))

    def value(self, hours_a_day: float) -> list[float]:
        """Nothing, the total, or one figure a step. Raises `InputError`."""
        parts = (part for part in self.text().split("+") if part.strip())
        return [parse_hours(tr("Hours"), part, hours_a_day) for part in parts]


class MaterialField(DateField):
    def __init__(self, time: WorkingTime, now: datetime) -> None:
        super().__init__(time.local(now).date())
        self.setAccessibleName(tr("Material ready"))
        self.setToolTip(tooltip(tr("When the material is there: a date, or working days.")))
        self.setPlaceholderText(tr("date"))

    def typed(self, time: WorkingTime, now: datetime) -> date | float | None:
        # The window may have been open since yesterday.
        self._today = time.local(now).date()
        return self.value() if self.text().strip() else None

    def ready(self, time: WorkingTime, now: datetime) -> datetime | None:
        return None if (typed := self.typed(time, now)) is None else ready_at(time, now, typed)
