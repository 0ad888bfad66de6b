"""The investments and the sliders, and a variant in words."""

from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QWidget

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.variants import LEVERS, Lever, Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.widgets import column, label, row, set_role, tooltip
from salesdesk.ui.what_if.investment_list import InvestmentList
from salesdesk.ui.what_if.investment_wording import describe_investment


@dataclass(frozen=True)
class Scale:
    """A slider's positions are multiples of `step` hundredths, from `low` to `high` hundredths."""

    title: str
    meaning: str
    low: int
    high: int
    step: int
    swept: tuple[float, ...]


_FACTORS = (0.5, 0.7, 0.85, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0)
SCALES: dict[Lever, Scale] = {
    "demand": Scale(
        tr("Demand"), tr("Inquiries a day, for every class of customer."), 50, 200, 5, _FACTORS
    ),
    "capacity": Scale(
        tr("Capacity"), tr("How fast every machine works. Waits stay."), 50, 200, 5, _FACTORS
    ),
    "variability": Scale(
        tr("Variability"),
        tr("The standard deviation of a job's time, as a share of its mean."),
        0,
        200,
        5,
        (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0),
    ),
    "margins": Scale(
        tr("Margins"), tr("What an order earns. Customers order as before."), 50, 200, 5, _FACTORS
    ),
    "late_costs": Scale(
        tr("Late costs"), tr("What a day late costs."), 25, 400, 5, (0.25, 0.5, 1, 1.5, 2, 3, 4)
    ),
    "patience": Scale(tr("Patience"), tr("How long customers will wait."), 50, 200, 5, _FACTORS),
    "min_on_time": Scale(
        tr("On-time minimum"),
        tr("The lowest chance of being on time at which a date is offered to anyone."),
        0,
        99,
        1,
        (0.0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99),
    ),
}


def setting_text(lever: Lever, value: float) -> str:
    if lever == "min_on_time" and not value:
        return tr("none")
    if lever in ("min_on_time", "variability"):
        return percent(value)
    return ("+" if value > 1 else "") + percent(value - 1)


def own_minimums(shop: Scenario) -> str:
    minimums = sorted({customer_class.min_on_time for customer_class in shop.classes})
    return setting_text("min_on_time", minimums[0]) if len(minimums) == 1 else tr("by class")


def changes(variant: Variant) -> list[str]:
    moved = [
        f"{SCALES[lever].title} {setting_text(lever, getattr(variant, lever))}"
        for lever in LEVERS
        if getattr(variant, lever) != getattr(Variant(), lever)
    ]
    return [*map(describe_investment, variant.investments), *moved]


def describe(variant: Variant) -> str:
    return " · ".join(changes(variant)) or tr("The shop as it is")


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the panel must not change the variant.
        event.ignore()


class Levers(QWidget):
    changed = Signal()

    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        self.variant, self._shop = Variant(), shop
        self.investments = InvestmentList(shop)
        self.investments.changed.connect(
            lambda investments: self.set_variant(self.variant.with_investments(*investments))
        )
        self.sliders = {lever: self._slider(lever) for lever in LEVERS}
        self._readings = {lever: label() for lever in LEVERS}
        blocks = (
            column(row(label(SCALES[lever].title), None, self._readings[lever]), slider, spacing=2)
            for lever, slider in self.sliders.items()
        )
        self.setLayout(column(self.investments, *blocks, spacing=10))
        self._show()

    def set_shop(self, shop: Scenario) -> None:
        self._shop = shop
        self._show()

    def set_variant(self, variant: Variant) -> None:
        self.variant = variant
        self._show()
        self.changed.emit()

    def _slider(self, lever: Lever) -> QSlider:
        scale, slider = SCALES[lever], _Slider(Qt.Orientation.Horizontal)
        slider.setRange(scale.low // scale.step, scale.high // scale.step)
        slider.setPageStep(5)
        slider.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        slider.setAccessibleName(scale.title)
        slider.setToolTip(tooltip(scale.meaning))
        slider.valueChanged.connect(lambda position: self._moved(lever, position))
        return slider

    def _own_value(self, lever: Lever) -> float:
        if lever == "min_on_time":
            return min(customer_class.min_on_time for customer_class in self._shop.classes)
        return self._shop.processing.cv if lever == "variability" else 1.0

    def _position(self, lever: Lever, value: float) -> int:
        return min(round(100 * value / SCALES[lever].step), self.sliders[lever].maximum())

    def _moved(self, lever: Lever, position: int) -> None:
        at_rest = position == self._position(lever, self._own_value(lever))
        value = getattr(Variant(), lever) if at_rest else position * SCALES[lever].step / 100
        self.set_variant(self.variant.moved(lever, value))

    def _show(self) -> None:
        self.investments.show_investments(self._shop, self.variant.investments)
        now = {
            "min_on_time": own_minimums(self._shop),
            "variability": percent(self._shop.processing.cv),
        }
        for lever, slider in self.sliders.items():
            value = getattr(self.variant, lever)
            if at_rest := value == getattr(Variant(), lever):
                value = self._own_value(lever)
                text = tr("now {value}", value=now[lever]) if lever in now else tr("as now")
            else:
                text = setting_text(lever, value)
            with QSignalBlocker(slider):
                slider.setValue(self._position(lever, value))
            slider.setAccessibleDescription(text)
            self._readings[lever].setText(text)
            set_role(self._readings[lever], "muted" if at_rest else "accent")
