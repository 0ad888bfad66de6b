"""The editor of steps: work and waits, and a drawing of how they branch and join."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Generic, TypeVar, cast

from msgspec.structs import replace
from PySide6.QtCore import QPointF, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QPolygonF
from PySide6.QtWidgets import QMenu, QWidget

from salesdesk.model.checks import refuse
from salesdesk.model.routes import BaseStep, ProductStep, RouteStep, Step, check_steps
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import branches, linked, predecessors, successors
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import button, label, no_mnemonic
from salesdesk.ui.shop.field_rows import FieldRows
from salesdesk.ui.shop.step_row import EditedStep, StepRow

S = TypeVar("S", bound=EditedStep)

# More rows than this take long to make, so they wait until they are asked for.
_SHOWN_AT_ONCE = 10
_PAUSE_MILLISECONDS = 4
_LANE_PIXELS, _MOST_LANES, _LONGEST_CAPTION = 10, 6, 20


class StepsEditor(FieldRows[StepRow], Generic[S]):
    shown = Signal()

    def __init__(self, step_type: type[S]) -> None:
        self.add_button = button(tr("Add work"), lambda: self._add_work(None))
        self.wait_button = button(tr("Add a wait"), self._add_wait)
        self.branch_button = button(tr("Add a branch"))
        self.branch_button.setToolTip(tr("It starts at once, and runs beside the rest."))
        self.branch_button.setMenu(kinds := QMenu(self.branch_button))
        kinds.addAction(tr("Another part to make"), lambda: self._add_work([]))
        kinds.addAction(tr("A part to buy"), self._add_bought_part)
        self.join_button = button(tr("Join them"), lambda: self._add_work(self._loose_ends()))
        self.join_button.setToolTip(tr("Work that needs all the branches, such as assembly."))
        self.show_button = button("", lambda: self._make_rows([]), "link")
        super().__init__(
            [tr("Step"), tr("Takes"), "", tr("Starts after")],
            self.add_button,
            self.wait_button,
            self.branch_button,
            self.join_button,
            self.show_button,
            movable=True,
            remove=self._remove_row,
        )
        self._type: type[S] = step_type
        self._given: Sequence[S] = ()
        self._shop: Scenario | None = None
        self._parts: Sequence[str] = ()
        self.done: set[int] = set()
        """The ids of an order's finished steps."""
        self.edited.connect(self._show_links)

    def show_steps(self, shop: Scenario, steps: Sequence[S]) -> None:
        self._shop, self._given = shop, steps
        self._show_rows(list(map(self._row_for, steps)))

    def show_steps_soon(
        self, shop: Scenario, steps: Sequence[S], parts: Sequence[str] = (), *, fold: bool = False
    ) -> None:
        """A row at a time, so that the window does not stall. With `fold`, a long list waits.

        `parts` name an order's lines.
        """
        self._shop, self._given, self._parts = shop, steps, parts
        self._show_rows([])
        self.show_button.setText(tr("Show its {n} steps", n=len(steps)))
        if fold and len(steps) > _SHOWN_AT_ONCE:
            self.show_button.show()
        else:
            self._make_rows([])

    def steps(self) -> tuple[S, ...]:
        """Raises `InputError`, which names the step."""
        if not self.rows:
            return tuple(self._given)
        nodes = []
        for number, each in enumerate(self.rows, 1):
            try:
                step = cast(S, each.step())
            except InputError as error:
                raise refuse(tr("Step {n}", n=number), str(error)) from error
            # Transit is the last step by definition, so one that was passed by is a plain wait.
            if each.is_transit and each is not self.rows[-1]:
                step = replace(step, transit=False)
            nodes.append((each, step, self._followed(each)))
        check_steps(steps := linked(nodes), tr("it"))
        return steps

    def link(self, step: StepRow, earlier: StepRow | None, follows: bool = True) -> None:
        """With no `earlier` step, it starts at once."""
        others = [each for each in self._followed(step) if earlier and each is not earlier]
        step.follows = [*others, earlier] if earlier and follows else others
        self.edited.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        shape = self._shape()
        lanes = {index: lane for lane, chain in enumerate(branches(shape)) for index in chain}
        if not any(lanes.values()):
            return
        dots = [
            QPointF(
                5 + _LANE_PIXELS * (lanes[i] % _MOST_LANES), each.amount.geometry().center().y()
            )
            for i, each in enumerate(self.rows)
        ]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(colours().accent), 1.5))
            for end, before in zip(dots, predecessors(shape), strict=True):
                for start in (dots[index] for index in before):
                    # The slant lies at the end of the outer lane, so that it crosses no other dot.
                    outer = max(start.x(), end.x())
                    bend = end.y() - 16 if start.x() == outer else start.y() + 16
                    painter.drawPolyline(QPolygonF([start, QPointF(outer, bend), end]))
            painter.setBrush(QColor(colours().accent))
            for dot in dots:
                painter.drawEllipse(dot, 2.5, 2.5)

    def _make_rows(self, made: list[StepRow]) -> None:
        def make_next() -> None:
            made.append(self._row_for(self._given[len(made)]))
            for field in made[-1].fields:
                field.setParent(self)
                field.ensurePolished()
            self._make_rows(made)

        self.show_button.hide()
        is_last = len(made) == len(self._given)
        QTimer.singleShot(
            _PAUSE_MILLISECONDS, self, partial(self._show_rows, made) if is_last else make_next
        )

    def _show_rows(self, rows: list[StepRow]) -> None:
        for each, before in zip(rows, predecessors(self._given), strict=False):
            each.follows = None if each.given.after is None else [rows[i] for i in before]
        # Otherwise each field that is shown would lay all of them out anew.
        self._layout.setEnabled(False)
        self.show_rows(rows)
        self.show_button.hide()
        for adder in (self.add_button, self.wait_button, self.branch_button):
            adder.setVisible(bool(rows))
        self._show_links()
        self._layout.setEnabled(True)
        self._layout.invalidate()
        self.shown.emit()

    def _row_for(self, step: S) -> StepRow:
        assert self._shop
        made = StepRow(self._shop, step)
        made.place.activated.connect(self.edited)
        for field in (made.wait, made.amount, made.extra):
            field.textEdited.connect(self.edited)
        made.menu.aboutToShow.connect(partial(self._fill_menu, made))
        return made

    def _followed(self, step: StepRow) -> list[StepRow]:
        above = self.rows[: self.rows.index(step)]
        return above[-1:] if step.follows is None else [r for r in above if r in step.follows]

    def _shape(self) -> tuple[BaseStep, ...]:
        """How the rows are linked, whatever is typed in them."""
        transit = Step(wait="-", transit=True)
        return linked(
            (r, transit if r.is_transit and r is self.rows[-1] else BaseStep(), self._followed(r))
            for r in self.rows
        )

    def _loose_ends(self) -> list[StepRow]:
        """The rows that nothing but transit follows."""
        rows = [each for each in self.rows if not each.is_transit]
        following = successors(self._shape()[: len(rows)])
        return [each for each, later in zip(rows, following, strict=True) if not later]

    def _show_links(self) -> None:
        shape = self._shape()
        self.join_button.setVisible(len(self._loose_ends()) > 1)
        lanes = min(len(branches(shape)), _MOST_LANES)
        self.setContentsMargins((_LANE_PIXELS * lanes + 4) * (lanes > 1), 0, 0, 0)
        for each, before in zip(self.rows, predecessors(shape), strict=True):
            is_done = isinstance(each.given, Step) and each.given.id in self.done
            text = " + ".join(self.rows[index].name for index in before) or self._start_of(each)
            text = tr("✓ done") if is_done else text
            cut = len(text) > _LONGEST_CAPTION
            each.after.setText(no_mnemonic(text[: _LONGEST_CAPTION - cut] + "…" * cut))
            each.after.setEnabled(each is not self.rows[0] and not (each.is_transit or is_done))
            each.show_units()
        fields = [
            field
            for each in self.rows
            for field in (each.place, each.wait, *each.fields[1:], *each.buttons)
        ]
        for first, second in pairwise([*fields, self.add_button]):
            QWidget.setTabOrder(first, second)
        self.update()

    def _start_of(self, step: StepRow) -> str:
        line = step.given.line if isinstance(step.given, Step) else 0
        parts = self._parts[line - 1 : line]
        return tr("start of {part}", part=parts[0]) if parts else tr("the start")

    def _fill_menu(self, step: StepRow) -> None:
        step.menu.clear()
        followed = self._followed(step)
        for earlier in (None, *self.rows[: self.rows.index(step)]):
            text = tr("Nothing: it starts at once")
            if earlier:
                text = tr(
                    "{step} (after {what})",
                    step=no_mnemonic(earlier.name),
                    what=earlier.after.text(),
                )
            choice = step.menu.addAction(text)
            choice.setCheckable(True)
            choice.setChecked(earlier in followed if earlier else not followed)
            choice.triggered.connect(lambda ticked, row=earlier: self.link(step, row, ticked))

    def _add_work(self, follows: list[StepRow] | None) -> None:
        assert self._shop
        used = {each.place.value for each in self.rows}
        at = min(self._shop.centre_names, key=lambda name: name in used)
        hour: dict[type, dict[str, float]] = {
            RouteStep: {"days": 1 / self._shop.time.hours_a_day},
            ProductStep: {"setup_hours": 1.0},
            Step: {"hours": 1.0},
        }
        added = self._row_for(replace(self._type(wait="-"), wait="", at=at, **hour[self._type]))
        added.follows = follows
        self.add(added, len(self.rows) - self.rows[-1].is_transit)

    def _add_wait(self) -> None:
        """The first one is for material."""
        has_one = self.rows[0].place.value is None
        self._insert_wait(tr("Outside work") if has_one else tr("Material"), None, last=has_one)

    def _add_bought_part(self) -> None:
        self._insert_wait(tr("Bought part"), [], last=True)

    def _insert_wait(self, name: str, follows: list[StepRow] | None, *, last: bool) -> None:
        added = self._row_for(self._type(wait=name, days=1))
        added.follows = follows
        self.add(added, (len(self.rows) - self.rows[-1].is_transit) * last)
        added.wait.setFocus()
        added.wait.selectAll()

    def _remove_row(self, removed: StepRow) -> None:
        """What followed it follows what it followed."""
        for each in self.rows:
            before, in_chain = self._followed(each), each.follows is None is removed.follows
            if removed in before and not in_chain:
                each.follows = [*before, *self._followed(removed)]
        self._take_out(removed)


class StepsDialog(FormDialog, Generic[S]):
    def __init__(
        self,
        parent: QWidget,
        scenario: Scenario,
        steps: Sequence[S],
        chosen: Callable[[tuple[S, ...]], object],
        title: str = "",
    ) -> None:
        super().__init__(parent, title or tr("This order's steps"), tr("Use these steps"))
        self.editor: StepsEditor[S] = StepsEditor(type(steps[0]))
        self._chosen: Callable[[tuple[S, ...]], object] = chosen
        self.editor.show_steps_soon(scenario, steps)
        meaning = tr(
            "Work takes one machine. A wait takes none: material, a bought part, outside work. "
            "For an assembly, add a branch for each further part, and then join them."
        )
        self.lay_out(label(meaning, "muted", wrap=True), self.editor, None)
        self.resize(840, 470)
        self.editor.shown.connect(self._focus_on_work)

    def _focus_on_work(self) -> None:
        for first in [each for each in self.editor.rows if each.place.value is not None][:1]:
            first.amount.setFocus()
            first.amount.selectAll()

    def submit(self) -> None:
        steps = self.editor.steps()
        self.accept()
        self._chosen(steps)
