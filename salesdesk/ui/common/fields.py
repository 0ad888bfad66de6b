"""Inputs for numbers and choices."""

import math
import re
import time
import unicodedata
from collections.abc import Sequence
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QEvent, QLocale, QObject, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QDoubleSpinBox, QLineEdit

from salesdesk.model.checks import MOST_HOURS, check_range, refuse
from salesdesk.model.durations import parse_duration
from salesdesk.model.order_search import searchable
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.widgets import set_role

T = TypeVar("T")

_MOST_SHOWN = 20
_TYPING_PAUSE_SECONDS = 1.5


def parse_number(field: str, text: str) -> float:
    """As the locale writes it. A separator that cannot be grouping thousands is a decimal one."""
    without_currency = "".join(each for each in text if unicodedata.category(each) != "Sc")
    plain = without_currency.strip().replace("−", "-")
    number, understood = QLocale().toDouble(plain)
    if not understood or re.match(r"-?0[.,]", plain):
        number, understood = QLocale.c().toDouble(plain.replace(",", "."))
    if not understood or not math.isfinite(number):
        cause = tr("“{text}” is not a number like {like}", text=text, like=trimmed(1250.5))
        raise refuse(field, cause)
    return float(number)


def parse_hours(field: str, text: str, hours_a_day: float, least: float = 1e-3) -> float:
    """Such as 24, 24h, 1:30, 90 min, 3d or 2h 15m, with the figures as the locale writes them."""
    if (duration := parse_duration(text, partial(parse_number, field))) is None:
        raise refuse(field, tr("“{text}” is not a time like 24h, 90 min or 3d", text=text.strip()))
    check_range(field, total := duration.in_hours(hours_a_day), least, MOST_HOURS)
    return total


class NumberField(QDoubleSpinBox):
    """In the user's locale, without trailing zeros. The arrow keys step it."""

    def __init__(
        self, low: float, high: float, *, suffix: str = "", decimals: int = 4, step: float = 1.0
    ) -> None:
        super().__init__()
        self._given = (math.nan, math.nan)
        self.setDecimals(decimals)
        self.setRange(low, high)
        self.setSingleStep(step)
        self.set_unit(suffix)
        self.valueChanged.connect(self._fit_unit)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaximumWidth(18 * self.fontMetrics().height())
        set_role(self, "number")

    def set_unit(self, unit: str) -> None:
        self._unit = unit
        # While it is typed in, a new suffix would replace what has been typed.
        if self.value() == 1 and not self.hasFocus():
            unit = {tr("days"): tr("day"), tr("hours"): tr("hour")}.get(unit, unit)
        suffix = f" {unit}" if unit else ""
        if suffix != self.suffix():
            self.setSuffix(suffix)

    def set_currency(self, symbol: str) -> None:
        """On the side where the locale writes it."""
        in_front = QLocale().toCurrencyString(1.0, "¤", 0).startswith("¤")
        self.set_unit("" if in_front else symbol)
        prefix = (f"{symbol} " if len(symbol) > 1 else symbol) if in_front else ""
        if prefix != self.prefix():
            self.setPrefix(prefix)

    def show_value(self, value: float) -> None:
        """Set it without a signal, and without disturbing a number that is being typed."""
        if round(value, self.decimals()) != self.value():
            with QSignalBlocker(self):
                self.setValue(value)
        self._given = (self.value(), value)
        self._fit_unit()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self._fit_unit()

    def _fit_unit(self) -> None:
        if not self.hasFocus():
            self.set_unit(self._unit)

    def exact(self) -> float:
        """The value; if it is untouched, with the digits that `show_value` had no room for."""
        shown, given = self._given
        return given if self.value() == shown else self.value()

    def textFromValue(self, value: float) -> str:
        text = trimmed(value, self.decimals()).replace("−", QLocale().negativeSign())
        return text.replace(QLocale().groupSeparator(), "")

    def valueFromText(self, text: str) -> float:
        try:
            return parse_number("", self._figure_in(text))
        except InputError:
            return self.minimum()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        # Qt's own would drop a stray separator, so that "1.5" typed in German became 15.
        typed, state = self._figure_in(text), QValidator.State
        if text and text == self.specialValueText():
            return state.Acceptable, text, position
        if not re.fullmatch(r"[-−]?[\d.,'’\s]*", typed):
            return state.Invalid, text, position
        try:
            fits = self.minimum() <= parse_number("", typed) <= self.maximum()
        except InputError:
            fits = False
        return state.Acceptable if fits else state.Intermediate, text, position

    def _figure_in(self, text: str) -> str:
        return text.removeprefix(self.prefix()).removesuffix(self.suffix())

    def fixup(self, text: str) -> str:
        return text

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance(self.prefix() + "0" * 7 + self.suffix()) + 16
        return QSize(width, super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(56, super().minimumSizeHint().height())

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling a form must not change its numbers.
        event.ignore()


class OptionalNumber(QLineEdit):
    """A number that may be left empty. Show what then applies as its placeholder."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def value(self) -> float | None:
        """Raises `InputError` for text that is no number in the user's locale."""
        return parse_number(self.accessibleName(), self.text()) if self.text().strip() else None


def _as_typed(text: str) -> str:
    """A space at the end counts, since it may be all that tells two options apart."""
    return searchable(text) + " " * text.endswith(" ")


class Choice(QComboBox, Generic[T]):
    """A drop-down of (value, caption). `activated` fires for the user's choices alone.

    Typing chooses the option that fits best, spaces and all.
    """

    def __init__(self, options: Sequence[tuple[T, str]] = ()) -> None:
        super().__init__()
        self._values: list[T] = []
        self.other_names: dict[T, Sequence[str]] = {}
        """What else may be typed for a value, such as "UK"."""
        self._typed, self._typed_at = "", 0.0
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(min(max((len(text) for _, text in options), default=12), 24))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaxVisibleItems(_MOST_SHOWN)
        self.set_options(options)

    @property
    def value(self) -> T:
        return self._values[self.currentIndex()]

    def set_options(self, options: Sequence[tuple[T, str]]) -> None:
        chosen = self._values[self.currentIndex() :][:1]
        with QSignalBlocker(self):
            self.clear()
            self._values = [value for value, _ in options]
            self.addItems([caption for _, caption in options])
        for value in chosen:
            self.show_value(value)

    def show_value(self, value: T) -> bool:
        """False if it is not among the options."""
        if value in self._values:
            with QSignalBlocker(self):
                self.setCurrentIndex(self._values.index(value))
        return value in self._values

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (index := self._search(event)) is None:
            super().keyPressEvent(event)
        elif index != self.currentIndex():
            self.setCurrentIndex(index)
            self.activated.emit(index)

    def showPopup(self) -> None:
        self.view().installEventFilter(self)
        # Qt turned the scroll bar off when it made the list, before the style sheet applied.
        self.view().setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        super().showPopup()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if isinstance(event, QKeyEvent) and pressed and (index := self._search(event)) is not None:
            self.view().setCurrentIndex(self.model().index(index, 0))
            return True
        return super().eventFilter(watched, event)

    def _search(self, event: QKeyEvent) -> int | None:
        """The option that the keys so far ask for. None for a key that is not part of a search."""
        before = self._typed if time.monotonic() - self._typed_at < _TYPING_PAUSE_SECONDS else ""
        key = event.text()
        if event.key() == Qt.Key.Key_Shift:
            return None
        if not (key and key.isprintable() and (before + key).strip()):
            self._typed = ""
            return None
        self._typed, self._typed_at = before + key, time.monotonic()
        typed = _as_typed(self._typed)
        captions = [_as_typed(self.itemText(index)) for index in range(self.count())]
        others = [list(map(_as_typed, self.other_names.get(each, ()))) for each in self._values]
        for fits in (
            lambda at: typed == captions[at] or typed in others[at],
            lambda at: captions[at].startswith(typed),
            lambda at: any(name.startswith(typed) for name in others[at]),
            lambda at: f" {typed}" in captions[at],
        ):
            if (index := next(filter(fits, range(self.count())), None)) is not None:
                return index
        # Qt steps through the options that begin with a letter which is pressed again and again.
        return None if len(set(typed)) == 1 else self.currentIndex()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
