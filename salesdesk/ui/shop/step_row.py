"""One step in the steps editor: of a route, of a product or line, or of an order."""

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QLineEdit, QMenu

from salesdesk.model.checks import LONGEST_TEXT, refuse
from salesdesk.model.durations import parse_duration
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.rescaling import scaled
from salesdesk.model.routes import ProductStep, RouteStep, Step, with_hours
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice, parse_hours, parse_number
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.tables import RIGHT
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import button, holder, row, tooltip
from salesdesk.ui.shop.field_rows import FieldRow, typed_name

EditedStep = RouteStep | ProductStep | Step


class TimeField(QLineEdit):
    """A bare number is in the unit that it shows. Any other may be typed, as in “90 min”."""

    def __init__(self, hours_a_day: float) -> None:
        super().__init__(maxLength=60, alignment=Qt.AlignmentFlag.AlignRight)
        self._hours_a_day, self._unit, self._in_days = hours_a_day, "", False
        self._given: tuple[str, float] | None = None
        self.setFixedWidth(round(7.4 * self.fontMetrics().height()))

    @property
    def untouched(self) -> bool:
        return self._given is not None and self._given[0] == self.text()

    def show_value(self, value: float) -> None:
        self.setText(trimmed(value, 3))
        self._given = self.text(), value

    def set_unit(self, unit: str, name: str, *, in_days: bool) -> None:
        self._given = self._given if in_days == self._in_days else None
        self._unit, self._in_days = unit, in_days
        self.setAccessibleName(name)
        self.setToolTip(tooltip(name))
        self.setTextMargins(0, 0, self.fontMetrics().horizontalAdvance(unit) + 3, 0)

    def value(self) -> float:
        """If it is untouched, with the digits that there was no room for. Empty is 0."""
        text, name = self.text(), self.accessibleName()
        if self._given and self.untouched:
            return self._given[1]
        if not text.strip():
            return 0.0
        duration = parse_duration(text, lambda figure: parse_number(name, figure))
        if self._in_days and not (duration and duration.has_unit):
            return parse_number(name, text)
        hours = parse_hours(name, text, self._hours_a_day, least=0.0)
        return scaled(hours, 1 / self._hours_a_day) if self._in_days else hours

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setPen(QColor(colours().muted))
            painter.drawText(self.rect().adjusted(0, 0, -7, 0), int(RIGHT), self._unit)


class StepRow(FieldRow):
    follows: "list[StepRow] | None" = None
    """None for whichever row is above it."""

    def __init__(self, shop: Scenario, step: EditedStep) -> None:
        self.given, self._hours_a_day = step, shop.time.hours_a_day
        centres = [(name, name or tr("Work")) for name in shop.centre_names]
        self.place: Choice[str | None] = Choice([*centres, (None, tr("Wait for…"))])
        self.place.setMinimumContentsLength(7)
        self.place.setAccessibleName(tr("Work centre, or a wait"))
        self.place.show_value(None if step.wait else shop.centre_names[shop.centre_index(step.at)])
        self.wait = QLineEdit(step.wait, placeholderText=tr("what"), maxLength=LONGEST_TEXT)
        self.wait.setAccessibleName(tr("Name of the wait"))
        self.wait.setCursorPosition(0)
        self.amount, self.extra = TimeField(self._hours_a_day), TimeField(self._hours_a_day)
        self.after = button("", role="link")
        self.after.setAccessibleName(tr("Starts after"))
        self.menu = QMenu(self.after)
        self.after.setMenu(self.menu)
        what = holder(row((self.place, 1), (self.wait, 1), spacing=4))
        what.setFocusProxy(self.place)
        super().__init__(what, self.amount, self.extra, self.after)
        self.show_units()
        amount, extra = self._times(step)
        self.amount.show_value(amount)
        self.extra.show_value(extra)
        self.place.activated.connect(self._place_chosen)

    @property
    def name(self) -> str:
        return (typed_name(self.wait) if self.place.value is None else self.place.value) or tr(
            "Work"
        )

    @property
    def is_transit(self) -> bool:
        return isinstance(self.given, Step) and self.given.transit and self.place.value is None

    def show_units(self) -> None:
        waits, by_the_piece = self.place.value is None, isinstance(self.given, ProductStep)
        self.wait.setHidden(not waits)
        self.extra.setHidden(not (waits or by_the_piece))
        if waits:
            spread = tr("Give or take, days: two waits in three are this close to the usual one")
            self.amount.set_unit(tr("days"), tr("Working days"), in_days=True)
            self.extra.set_unit(tr("± days"), spread, in_days=True)
        else:
            unit = (tr("h set-up"), tr("Set-up")) if by_the_piece else (tr("hours"), tr("Hours"))
            self.amount.set_unit(*unit, in_days=False)
            self.extra.set_unit(tr("h each"), tr("Hours a piece"), in_days=False)

    def step(self) -> EditedStep:
        """Without its predecessors. Raises `InputError`."""
        given, centre = self.given, self.place.value
        # An order's step keeps its identity and its line.
        own = ("id", "operation", "line", "pieces") if isinstance(given, Step) else ()
        kept = {key: getattr(given, key) for key in own}
        amount = self.amount.value()
        if centre is None:
            if not (name := typed_name(self.wait)):
                raise InputError(tr("name the wait, such as Material or Painting"))
            if (spread := self.extra.value()) > HIGHEST_CV * amount:
                cause = tr("“give or take” can be at most {most:g} times its days", most=HIGHEST_CV)
                raise refuse(name, cause)
            as_given = self.amount.untouched and self.extra.untouched
            cv = given.cv if as_given else round(spread / amount, 6) if amount else 0.0
            wait = given if given.wait else type(given)(wait=name, **kept)
            return replace(wait, wait=name, days=amount, cv=cv)
        each = self.extra.value() if isinstance(given, ProductStep) else 0.0
        if not amount and not each:
            raise refuse(self.name, tr("the work must take some hours"))
        if isinstance(given, ProductStep):
            return ProductStep(at=centre, setup_hours=amount, hours_each=each)
        if isinstance(given, RouteStep):
            days = given.days if self.amount.untouched else scaled(amount, 1 / self._hours_a_day)
            return RouteStep(at=centre, days=days)
        work = Step(hours=amount, **kept) if given.wait else with_hours(given, amount)
        return replace(work, at=centre)

    def _place_chosen(self) -> None:
        if self.wait.isHidden() == (self.place.value is None):
            self.extra.clear()
        self.show_units()

    def _times(self, step: EditedStep) -> tuple[float, float]:
        if step.wait:
            return step.days, step.days * step.cv
        if isinstance(step, ProductStep):
            return step.setup_hours, step.hours_each
        return step.hours if isinstance(step, Step) else step.days * self._hours_a_day, 0.0
