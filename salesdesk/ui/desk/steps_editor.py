"""Editing one order's steps: work at a centre in hours, or a wait in working days."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from msgspec.structs import replace
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from salesdesk.model.checks import LONGEST_TEXT, MOST_STEPS, refuse
from salesdesk.model.routes import Step, check_steps
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.fields import Choice, parse_number
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.widgets import button, column, label, row
from salesdesk.ui.desk.work_fields import parse_hours


class StepRow(QWidget):
    edited = Signal()

    def __init__(self, scenario: Scenario, step: Step) -> None:
        super().__init__()
        self._scenario, self._given = scenario, step
        centres = [(each.name, each.name) for each in scenario.work_centres] or [("", tr("Work"))]
        self.place: Choice[str | None] = Choice([*centres, (None, tr("Wait for…"))])
        self.place.setAccessibleName(tr("Work centre, or a wait"))
        self.place.show_value(None if step.wait else step.at)
        self.wait = QLineEdit(step.wait, placeholderText=tr("what"), maxLength=LONGEST_TEXT)
        self.wait.setAccessibleName(tr("Name of the wait"))
        self._shown = trimmed(step.days if step.wait else step.hours)
        self.amount, self._unit = QLineEdit(self._shown), label(role="muted")
        self.amount.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.amount.setFixedWidth(5 * self.fontMetrics().height())
        self._unit.setFixedWidth(3 * self.fontMetrics().height())
        self.up = button("↑", role="link")
        self.up.setAccessibleName(tr("Move the step up"))
        self.remove = button("×", role="link")
        self.remove.setAccessibleName(tr("Remove the step"))
        parts = (self.place, 1), (self.wait, 1), self.amount, self._unit, self.up, self.remove
        self.setLayout(row(*parts, spacing=4))
        self.place.activated.connect(self._show_unit)
        for signal in (self.place.activated, self.wait.textEdited, self.amount.textEdited):
            signal.connect(self.edited)
        self._show_unit()

    def step(self) -> Step:
        given, centre, text = self._given, self.place.value, self.amount.text()
        untouched = text == self._shown and bool(given.wait) == (centre is None)
        if not text.strip():
            raise InputError(tr("type how long it takes"))
        if centre is not None:
            hours_a_day = self._scenario.time.hours_a_day
            return Step(
                at=centre, hours=given.hours if untouched else parse_hours(text, hours_a_day)
            )
        if not (name := self.wait.text().strip()):
            raise InputError(tr("name the wait, such as Material or Painting"))
        days = given.days if untouched else parse_number(tr("Days"), text)
        return replace(given, wait=name, days=days) if given.wait else Step(wait=name, days=days)

    def _show_unit(self) -> None:
        waits = self.place.value is None
        self.wait.setHidden(not waits)
        self._unit.setText(tr("days") if waits else tr("hours"))
        self.amount.setAccessibleName(self._unit.text())


class StepsEditor(QWidget):
    edited = Signal()

    def __init__(self, scenario: Scenario, steps: Sequence[Step]) -> None:
        super().__init__()
        self._scenario = scenario
        self.rows: list[StepRow] = []
        self._list = column(spacing=4)
        self.add_button = button(tr("&Add a step"), self._add_blank, "link")
        self.setLayout(column(self._list, row(self.add_button, None), spacing=4))
        self.show_steps(steps)

    def show_steps(self, steps: Sequence[Step]) -> None:
        for each in self.rows:
            each.hide()
            each.deleteLater()
        self.rows = [self._row_for(step) for step in steps]
        self._arrange()

    def steps(self) -> tuple[Step, ...]:
        """Raises `InputError`, which names the step."""
        found = []
        for number, each in enumerate(self.rows, 1):
            try:
                found.append(each.step())
            except InputError as error:
                raise refuse(tr("Step {n}", n=number), str(error)) from error
        check_steps(found, tr("the order"))
        # Transit is the last step by definition, so one that has been passed by is a plain wait.
        return (*(replace(step, transit=False) for step in found[:-1]), found[-1])

    def _row_for(self, step: Step) -> StepRow:
        made = StepRow(self._scenario, step)
        made.edited.connect(self.edited)
        made.up.clicked.connect(partial(self._move_up, made))
        made.remove.clicked.connect(partial(self._remove, made))
        return made

    def _add_blank(self) -> None:
        centres = self._scenario.work_centres
        added = self._row_for(Step(at=centres[0].name if centres else "", hours=1.0))
        self.rows.append(added)
        self._arrange()
        added.show()
        added.place.setFocus()
        self.edited.emit()

    def _move_up(self, moved: StepRow) -> None:
        index = self.rows.index(moved)
        self.rows.insert(max(index - 1, 0), self.rows.pop(index))
        self._arrange()
        self.edited.emit()

    def _remove(self, removed: StepRow) -> None:
        self.rows.remove(removed)
        self.add_button.setFocus()
        removed.hide()
        removed.deleteLater()
        self._arrange()
        self.edited.emit()

    def _arrange(self) -> None:
        while self._list.takeAt(0):
            pass
        for each in self.rows:
            self._list.addWidget(each)
        self.add_button.setEnabled(len(self.rows) < MOST_STEPS)
        # New widgets come last in the window's tab order. Put them just before the button.
        fields = [w for r in self.rows for w in (r.place, r.wait, r.amount, r.up, r.remove)]
        for first, second in pairwise([self.add_button, *fields, self.add_button]):
            self.setTabOrder(first, second)


class StepsDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        scenario: Scenario,
        steps: Sequence[Step],
        chosen: Callable[[tuple[Step, ...]], object],
    ) -> None:
        super().__init__(parent, tr("This order's steps"), tr("Use these steps"))
        self.editor, self._chosen = StepsEditor(scenario, steps), chosen
        meaning = tr(
            "Work is in hours on one machine. A wait takes no machine, and is in working days."
        )
        self.lay_out(label(meaning, "muted", wrap=True), self.editor, None)
        self.resize(520, 360)
        for first in [each for each in self.editor.rows if each.place.value is not None][:1]:
            first.amount.setFocus()
            first.amount.selectAll()

    def submit(self) -> None:
        steps = self.editor.steps()
        self.accept()
        self._chosen(steps)
