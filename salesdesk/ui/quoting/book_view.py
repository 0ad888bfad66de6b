"""The book by order or by machine, with the buttons that switch and zoom it."""

from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import (
    ShortLabel,
    action,
    button_for,
    column,
    icon_button,
    row,
    tooltip,
)
from salesdesk.ui.quoting.machine_view import MachineView
from salesdesk.ui.quoting.time_chart import TimeChart
from salesdesk.ui.quoting.timeline import Timeline
from salesdesk.ui.quoting.wording import raw_chance_note


class BookView(QWidget):
    """The chosen order is `timeline.selected`, in either view."""

    menu_wanted = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.timeline, self.machines = Timeline(), MachineView()
        self._situation: Situation | None = None
        self._stack, self._key = QStackedWidget(), ShortLabel(role="small")
        for chart in (self.timeline, self.machines):
            self._stack.addWidget(chart)
            chart.menu_wanted.connect(self.menu_wanted)
        self.machines.clicked.connect(self.timeline.select)
        self.timeline.selection_changed.connect(self._follow_selection)
        self.switch = action(self, tr("By machine or by order"), self._switch, "Ctrl+Shift+M")
        self._switch_button = button_for(self.switch, role="link")
        self.zoom_actions = [
            action(self, tr("Zoom in"), lambda: self.chart.zoom(1.4), "Ctrl++", "Ctrl+="),
            action(self, tr("Zoom out"), lambda: self.chart.zoom(1 / 1.4), "Ctrl+-"),
            action(self, tr("Fit the timeline"), lambda: self.chart.fit(), "Ctrl+0"),
        ]
        zooms = [
            icon_button(name, each.text(), each.trigger)
            for name, each in zip(("zoom_in", "zoom_out", "fit"), self.zoom_actions, strict=True)
        ]
        foot = row(self._switch_button, (self._key, 1), row(*zooms, spacing=0))
        self.setLayout(column((self._stack, 1), foot, spacing=2))
        self.show_chart(self.timeline)

    @property
    def chart(self) -> TimeChart:
        return self.machines if self._stack.currentIndex() else self.timeline

    def show_rows(self, situation: Situation, rows: list[Forecast]) -> None:
        self._situation = situation
        self.timeline.show_rows(situation, rows)
        self._update()

    def show_chart(self, chart: TimeChart) -> None:
        self._stack.setCurrentWidget(chart)
        self.setFocusProxy(chart)
        self._switch_button.setText(tr("By machine") if chart is self.timeline else tr("By order"))
        self._update()

    def _switch(self) -> None:
        self.show_chart(self.machines if self.chart is self.timeline else self.timeline)

    def _update(self) -> None:
        if (situation := self._situation) is None:
            return
        if self.chart is self.machines:
            self.machines.at_risk_below = self.timeline.at_risk_below
            self.machines.show_rows(situation, self.timeline.rows)
            self._follow_selection()
            key = [
                tr("If every step takes its usual time."),
                tr("Grey: closed.   Hatched: stopped."),
                tr("! At risk."),
            ]
        else:
            steps = tr("Bar: work.   Outline: wait.   Line: queue.")
            key = [steps if situation.is_sampled() else tr("Bar: expected work.")]
            key += [tr("├─┤ 8 in 10 finishes."), tr("◆ Due."), raw_chance_note(situation)]
        self._key.setText("   ".join(key))
        self._key.setToolTip(tooltip(*filter(None, key), tr("Shaded: closed.")))

    def _follow_selection(self) -> None:
        chosen = self.timeline.selected
        self.machines.select(chosen.reference if chosen else None)
