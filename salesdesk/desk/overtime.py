"""Putting overtime in the calendar, and taking it out again."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.shop import set_scenario
from salesdesk.floor.opening_hours import CentreShift, with_shifts
from salesdesk.model.centres import ExtraShift
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import shift_times
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn

_KEPT_ON_RECORD = timedelta(days=366)


def add_overtime(edit: Edit, shifts: Sequence[CentreShift], order: str) -> None:
    for centre, shift in shifts:
        if centre not in edit.scenario.centre_names:
            raise InputError(tr("The shop was changed meanwhile, by an undo or by another rep."))
        if _start(edit.scenario, shift) < edit.now:
            raise InputError(tr("The shift {shift} should have begun by now.", shift=shift.name))
    oldest = (edit.now - _KEPT_ON_RECORD).date()
    scenario = _without(edit.scenario, lambda s: bool(s.order and s.date and s.date < oldest))
    named = [CentreShift(name, replace(s, order=order[:LONGEST_TEXT])) for name, s in shifts]
    set_scenario(edit, with_shifts(scenario, named), edit.scenario)
    edit.summary = trn("Booked {n} shift of overtime", "Booked {n} shifts of overtime", len(shifts))


def overtime_ahead(scenario: Scenario, order: str, now: datetime) -> list[CentreShift]:
    """What was booked for that order alone, and has not begun."""
    return [
        CentreShift(centre.name, shift)
        for centre in scenario.work_centres
        for shift in centre.extra_shifts
        if shift.order == order and shift.date and _start(scenario, shift) >= now
    ]


def call_off_overtime(edit: Edit, order: str) -> None:
    if ahead := {shift for _, shift in overtime_ahead(edit.scenario, order, edit.now)}:
        set_scenario(edit, _without(edit.scenario, ahead.__contains__), edit.scenario)


def _start(scenario: Scenario, shift: ExtraShift) -> datetime:
    return shift_times(scenario.time, shift)[0][0]


def _without(scenario: Scenario, goes: Callable[[ExtraShift], bool]) -> Scenario:
    centres = (
        replace(centre, extra_shifts=tuple(s for s in centre.extra_shifts if not goes(s)))
        for centre in scenario.work_centres
    )
    return replace(scenario, work_centres=tuple(centres))
