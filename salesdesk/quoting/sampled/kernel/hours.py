"""Reading the timetable."""

from salesdesk.model.timetable import Timetable
from salesdesk.support.arrays import Records
from salesdesk.support.compiling import jit, llvm_inline, not_negative

AT_ONCE = 1e-9
# What ends in an extra shift has missed the shop's closing, if by no working time to speak of.
_AFTER_CLOSING = 1e-3


@llvm_inline
def stretch_at(stretches: Records, time: float) -> int:
    low, high = 0, len(stretches) - 1
    while high - low > 1:
        middle = not_negative((low + high) >> 1)
        low, high = (middle, high) if stretches[middle]["since"] <= time else (low, middle)
    return not_negative(low)


@llvm_inline
def stretch_from(stretches: Records, stretch: int, time: float) -> int:
    """As `stretch_at`, from one that is not later. A play's next moment is seldom far ahead."""
    while stretches[not_negative(stretch + 1)]["since"] <= time:
        stretch += 1
    return not_negative(stretch)


@llvm_inline
def goes_on(timetable: Timetable, stretch: int, centre: int, machine: int) -> bool:
    """A centre below 0 is a wait."""
    if centre < 0:
        return bool(timetable.stretches[stretch]["ordinary"])
    return bool((timetable.open[stretch, not_negative(centre)] >> machine) & 1)


@llvm_inline
def end_of_step(
    timetable: Timetable, stretch: int, centre: int, machine: int, start: float, days: float
) -> float:
    """It pauses while its machine is closed."""
    if days <= AT_ONCE:
        return start
    stretch = stretch_from(timetable.stretches, stretch, start)
    while True:
        until = timetable.stretches[stretch + 1]["since"]
        if goes_on(timetable, stretch, centre, machine):
            if start + days <= until + AT_ONCE:
                return start + days
            days -= until - start
        start, stretch = until, not_negative(stretch + 1)


@jit
def days_until_end(timetable: Timetable, centre: int, machine: int, end: float) -> float:
    """The reverse of `end_of_step`, from now."""
    days, stretches = 0.0, timetable.stretches
    for stretch in range(stretch_at(stretches, end) + 1):
        length = min(stretches[stretch + 1]["since"], end) - stretches[stretch]["since"]
        days += length * goes_on(timetable, stretch, centre, machine)
    return days


@llvm_inline
def working_days(stretches: Records, end: float) -> float:
    stretch = stretches[stretch_at(stretches, end - 1e-7)]
    if stretch["in_hours"]:
        return float(stretch["day"] + end - stretch["since"])
    return float(stretch["day"] + _AFTER_CLOSING)
