"""Extra shifts, and the overtime that is possible, as rows to type in. The wizard uses it too."""

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.centres import ExtraShift, Overtime, Shift, WorkCentre
from salesdesk.model.checks import MOST_MONEY, refuse
from salesdesk.model.hours import WEEKDAYS
from salesdesk.model.shifts import typed_shifts
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.formats import numeric_day
from salesdesk.ui.common.widgets import ShortLabel, button
from salesdesk.ui.quoting.shift_wording import day_names
from salesdesk.ui.shop.field_rows import FieldRow, FieldRows


class ShiftRow(FieldRow):
    def __init__(self, names: Sequence[str], centre: str, shift: Shift | None, paid: bool) -> None:
        self._shown = shift
        self.centre = Choice([(name, name) for name in names])
        self.centre.show_value(centre)
        self.machines = NumberField(0, 9999, decimals=0)
        self.machines.setSpecialValueText(tr("all"))
        self.days = QLineEdit(placeholderText=tr("such as Sat") if paid else tr("such as Mon-Thu"))
        self.hours = QLineEdit(
            placeholderText=tr("such as {hours}", hours="8am-2pm" if paid else "4pm-11pm")
        )
        self.cost = NumberField(0, MOST_MONEY, decimals=2, step=5) if paid else None
        if shift:
            self.machines.show_value(shift.machines or 0)
            self.days.setText(numeric_day(shift.date) if shift.date else day_names(shift.days))
            self.hours.setText(", ".join(shift.hours))
        if self.cost and isinstance(shift, Overtime):
            self.cost.show_value(shift.cost_an_hour)
        last = self.cost or ShortLabel(
            shift.order if isinstance(shift, ExtraShift) else "", "muted"
        )
        super().__init__(self.centre, self.machines, self.days, self.hours, last)

    def shift(self, today: date) -> Any:
        """None while nothing is typed."""
        if not (self.days.text() + self.hours.text()).strip():
            return None
        stated: dict[str, Any] = _typed_days(self.days.text(), today) | {
            "hours": typed_shifts(tr("Hours"), self.hours.text()),
            "machines": round(self.machines.value()) or None,
        }
        if self._shown and self.hours.text() == ", ".join(self._shown.hours):
            stated["hours"] = self._shown.hours
        if self.cost and not (self.cost.value() or self._shown):
            raise refuse("cost_an_hour", tr("is still 0; give the wages and the like"))
        if self.cost:
            return Overtime(**stated, cost_an_hour=self.cost.exact())
        return replace(self._shown, **stated) if self._shown else ExtraShift(**stated)


class ShiftRows(FieldRows[ShiftRow]):
    """Overtime that has been worked is kept on record, and not listed."""

    def __init__(self, today: date, *, overtime: bool = False) -> None:
        headings = [tr("Work centre"), tr("Machines"), tr("Days, or a date"), tr("Hours")]
        headings.append(tr("A machine's hour costs") if overtime else "")
        add = button(tr("Add possible overtime") if overtime else tr("Add a shift"), self._add)
        super().__init__(headings, add, fewest=0)
        self._today, self._key = today, "overtime" if overtime else "extra_shifts"
        self._names: list[str] = []

    def show_centres(self, centres: Sequence[WorkCentre]) -> None:
        self._names = [centre.name for centre in centres]
        listed = [(c.name, s) for c in centres for s in getattr(c, self._key) if self._is_listed(s)]
        self.show_rows(self._row(*each) for each in listed)

    def offer_centres(self, names: list[str]) -> None:
        self._names = names
        for each in self.rows:
            each.centre.set_options([(name, name) for name in names])

    def applied_to(self, centres: Sequence[WorkCentre]) -> list[WorkCentre]:
        """Raises `InputError`."""
        typed = [(row.centre.value, each) for row in self.rows if (each := row.shift(self._today))]

        def shifts(centre: WorkCentre) -> tuple[Shift, ...]:
            own = [shift for name, shift in typed if name == centre.name]
            before = getattr(centre, self._key)
            after = (*(each for each in before if not self._is_listed(each)), *own)
            return before if Counter(after) == Counter(before) else after

        return [replace(centre, **{self._key: shifts(centre)}) for centre in centres]

    def _is_listed(self, shift: Shift) -> bool:
        was_booked = isinstance(shift, ExtraShift) and shift.order
        return not was_booked or (shift.date or self._today) >= self._today

    def _row(self, centre: str, shift: Shift | None) -> ShiftRow:
        return ShiftRow(self._names, centre, shift, self._key == "overtime")

    def _add(self) -> None:
        self.add(self._row(self._names[0], None))


def _typed_days(text: str, today: date) -> dict[str, Any]:
    """Mon-Thu, Sat and Sun, or a date."""
    field, days = tr("Days"), list[int]()
    for part in filter(str.strip, re.split(r"[,;&+]|\band\b", text)):
        ends = [_weekday(each) for each in re.split(r"[-–]|\bto\b", part)]
        if None in ends or ends[2:]:
            break
        first, last = ends[0] or 0, ends[-1] or 0
        days += [(first + n) % 7 for n in range((last - first) % 7 + 1)]
    else:
        return {"days": tuple(WEEKDAYS[n] for n in sorted(set(days))), "date": None}
    try:
        if isinstance(day := parse_when(text, today), date):
            return {"days": (), "date": day}
    except InputError:
        pass
    raise refuse(field, tr("“{text}” is not like Mon-Thu, Sat or 16 Jan", text=text.strip()))


def _weekday(text: str) -> int | None:
    word = text.strip(" .").casefold()
    for locale in (QLocale(), QLocale.c()) if len(word) > 1 else ():
        for number in range(7):
            name = locale.dayName(number + 1).casefold()
            short = locale.dayName(number + 1, QLocale.FormatType.ShortFormat).casefold()
            if name.startswith(word) or word in (f"{name}s", short.strip(".")):
                return number
    return None
