"""Inputs for numbers and choices."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QValidator, QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QDoubleSpinBox, QLineEdit

from salesdesk.model.checks import refuse
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.widgets import set_role

T = TypeVar("T")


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
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMaximumWidth(18 * self.fontMetrics().height())
        set_role(self, "number")

    def set_unit(self, unit: str) -> None:
        suffix = f" {unit}" if unit else ""
        if suffix != self.suffix():
            self.setSuffix(suffix)

    def show_value(self, value: float) -> None:
        """Set it without a signal, and without disturbing a number that is being typed."""
        if round(value, self.decimals()) != self.value():
            with QSignalBlocker(self):
                self.setValue(value)
        self._given = (self.value(), value)

    def exact(self) -> float:
        """The value; if it is untouched, with the digits that `show_value` had no room for."""
        shown, given = self._given
        return given if self.value() == shown else self.value()

    def textFromValue(self, value: float) -> str:
        text = trimmed(value, self.decimals()).replace("−", self.locale().negativeSign())
        return text.replace(self.locale().groupSeparator(), "")

    def valueFromText(self, text: str) -> float:
        try:
            return parse_number("", text.removesuffix(self.suffix()))
        except InputError:
            return self.minimum()

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        # Qt's own would drop a stray separator, so that "1.5" typed in German became 15.
        typed, state = text.removesuffix(self.suffix()), QValidator.State
        if text and text == self.specialValueText():
            return state.Acceptable, text, position
        if not re.fullmatch(r"[-−]?[\d.,'’\s]*", typed):
            return state.Invalid, text, position
        try:
            fits = self.minimum() <= parse_number("", typed) <= self.maximum()
        except InputError:
            fits = False
        return state.Acceptable if fits else state.Intermediate, text, position

    def fixup(self, text: str) -> str:
        return text

    def sizeHint(self) -> QSize:
        width = self.fontMetrics().horizontalAdvance("0" * 7 + self.suffix()) + 16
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


class Choice(QComboBox, Generic[T]):
    """A drop-down of (value, caption). `activated` fires for the user's choices alone."""

    def __init__(self, options: Sequence[tuple[T, str]] = ()) -> None:
        super().__init__()
        self._values: list[T] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(min(max((len(text) for _, text in options), default=12), 24))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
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

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
