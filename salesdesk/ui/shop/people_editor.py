"""Crews, who runs what, who is away, and the hours beyond the shop's."""

from collections.abc import Sequence
from datetime import date

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model.centres import MOST_PEOPLE, Absence, Crew, WorkCentre
from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import as_routed, unused_name
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_fields import DateField
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import ShortLabel, button, column, holder, label, row, rule
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.field_rows import FieldRow, FieldRows, typed_name
from salesdesk.ui.shop.shift_rows import ShiftRows


def people_field(count: float) -> NumberField:
    field = NumberField(0, MOST_PEOPLE, decimals=2)
    field.show_value(count)
    return field


class CrewRow(FieldRow):
    def __init__(self, crew: Crew) -> None:
        self.name, self.people = (
            QLineEdit(crew.name, maxLength=LONGEST_TEXT),
            people_field(crew.people),
        )
        super().__init__(self.name, self.people)


class StaffRow(FieldRow):
    def __init__(self, centre: WorkCentre, crew: CrewRow | None) -> None:
        self.crew: Choice[CrewRow | None] = Choice([(crew, "")])
        self.crew.setMinimumContentsLength(18)
        self.operators = people_field(centre.operators)
        self.operators.setSingleStep(0.5)
        super().__init__(ShortLabel(centre.name), self.crew, self.operators)


class AwayRow(FieldRow):
    def __init__(self, crew: CrewRow, away: Absence | None, today: date) -> None:
        self.crew: Choice[CrewRow | None] = Choice([(crew, "")])
        self.first, self.last = DateField(today), DateField(today)
        self.first.setPlaceholderText(tr("18 Jan"))
        self.last.setPlaceholderText(tr("the same day"))
        self.people = people_field(away.people if away else 1)
        self.reason = QLineEdit(away.reason if away else "", maxLength=LONGEST_TEXT)
        if away:
            self.first.show_day(away.first)
            self.last.show_day(away.last)
        super().__init__(self.crew, self.people, self.first, self.last, self.reason)

    def absence(self) -> Absence:
        first = self.first.value()
        last = self.last.value() if self.last.text().strip() else first
        if not (isinstance(first, date) and isinstance(last, date)):
            raise InputError(tr("Give dates, not a number of days."))
        reason = typed_name(self.reason)
        return Absence(first=first, last=last, people=self.people.exact(), reason=reason)


class PeopleEditor(Editor):
    def __init__(self, today: date) -> None:
        super().__init__()
        self._today = today
        self.crews: FieldRows[CrewRow] = FieldRows(
            [tr("Crew"), tr("People")], button(tr("Add a crew"), self._add_crew), fewest=0
        )
        self.staff: FieldRows[StaffRow] = FieldRows(
            [tr("Work centre"), tr("Is run by"), tr("People for each machine")], removable=False
        )
        self.away: FieldRows[AwayRow] = FieldRows(
            [tr("Away from"), tr("People"), tr("First day"), tr("Last day"), tr("Why")],
            button(tr("Add time away"), self._add_absence),
            fewest=0,
        )
        self.shifts, self.overtime = ShiftRows(today), ShiftRows(today, overtime=True)
        self._with_crews = holder(column(self.staff, self.away, spacing=10))
        self._machines = 1
        crews = tr("Without a crew, every machine that has work is taken to be running.")
        shifts = tr("Beyond the shop's hours, on machines 1 to so many. A shift brings its people.")
        overtime = tr("Negotiate offers it for a deadline, and New dates for orders at risk.")
        self.setLayout(
            column(
                *(_heading(tr("People"), crews), self.crews, self._with_crews, rule()),
                *(_heading(tr("Extra shifts"), shifts), self.shifts, rule()),
                *(_heading(tr("Overtime"), overtime), self.overtime, None),
                spacing=8,
            )
        )
        self.crews.edited.connect(self._offer_crews)
        for rows in (self.crews, self.staff, self.away, self.shifts, self.overtime):
            rows.edited.connect(self.edited)

    def show_scenario(self, scenario: Scenario) -> None:
        rows: dict[Crew | None, CrewRow] = {crew: CrewRow(crew) for crew in scenario.crews}
        self._machines = sum(centre.machines for centre in scenario.centres)
        self.crews.show_rows(rows.values())
        self.staff.show_rows(
            StaffRow(each, rows.get(scenario.crew_of(each))) for each in scenario.centres
        )
        self.away.show_rows(
            AwayRow(rows[crew], each, self._today) for crew in scenario.crews for each in crew.away
        )
        self.shifts.show_centres(scenario.centres)
        self.overtime.show_centres(scenario.centres)
        self._offer_crews()

    def applied_to(self, scenario: Scenario) -> Scenario:
        crews, centres = tuple(map(self._crew, self.crews.rows)), list(scenario.centres)
        for index, staff in enumerate(self.staff.rows[: len(centres)]):
            name = typed_name(staff.crew.value.name) if staff.crew.value else ""
            centres[index] = replace(centres[index], crew=name, operators=staff.operators.exact())
        centres = self.overtime.applied_to(self.shifts.applied_to(centres))
        if (tuple(centres), crews) == (scenario.centres, scenario.crews):
            return scenario
        return replace(as_routed(scenario), work_centres=tuple(centres), crews=crews)

    def _crew(self, crew: CrewRow) -> Crew:
        own = (r for r in self.away.rows if r.crew.value is crew and r.first.text().strip())
        return Crew(
            typed_name(crew.name), crew.people.exact(), tuple(each.absence() for each in own)
        )

    def _offer_crews(self) -> None:
        """A crew that is removed leaves its centres without one, and takes its absences along."""
        crews = [(each, typed_name(each.name)) for each in self.crews.rows]
        rows: Sequence[StaffRow | AwayRow] = [*self.staff.rows, *self.away.rows]
        for each in rows:
            each.crew.set_options([(None, tr("No crew")), *crews])
        self._with_crews.setVisible(bool(crews))

    def _add_crew(self) -> None:
        taken = [Crew(typed_name(each.name) or "-", 1) for each in self.crews.rows]
        crew = CrewRow(Crew(unused_name(tr("Crew {n}"), taken), self._machines))
        for staff in self.staff.rows if not taken else ():
            staff.crew.set_options([(crew, "")])
        self.crews.add(crew)

    def _add_absence(self) -> None:
        self.away.add(AwayRow(self.crews.rows[0], None, self._today))
        self._offer_crews()


def _heading(title: str, meaning: str) -> QWidget:
    return holder(row(label(title, "strong"), (label(meaning, "muted", wrap=True), 1), spacing=10))
