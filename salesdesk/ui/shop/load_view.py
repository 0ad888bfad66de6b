"""Each work centre's load, and what looks wrong in the shop's figures. The wizard uses it too."""

from PySide6.QtWidgets import QGridLayout, QProgressBar, QWidget

from salesdesk.model.loads import offered_loads, resource_names
from salesdesk.model.scenario import Scenario
from salesdesk.shop_setup.plausibility import HIGHEST_LOAD, doubts
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.tables import RIGHT
from salesdesk.ui.common.widgets import ShortLabel, clear, column, label


class LoadView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grid, self.doubts = QGridLayout(), Notice()
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnMinimumWidth(0, 8 * self.fontMetrics().height())
        meaning = tr(
            "The share of each centre's time that would be needed if no order were lost on "
            "its date. Some are, so somewhat over 100% is usual for a busy one."
        )
        heading = label(tr("Load"), "strong")
        self.setLayout(column(heading, label(meaning, "muted", wrap=True), self._grid, self.doubts))

    def show_scenario(self, scenario: Scenario) -> None:
        clear(self._grid)
        loads = offered_loads(scenario).tolist()
        for line, (resource, load) in enumerate(zip(resource_names(scenario), loads, strict=True)):
            bar = QProgressBar(maximum=1000, textVisible=False)
            bar.setValue(round(1000 * load / max(1.0, *loads)))
            bar.setAccessibleName(tr("Load of {centre}", centre=resource))
            figure = label(percent(load), "risk" if load > HIGHEST_LOAD else "strong")
            figure.setAlignment(RIGHT)
            name = ShortLabel(resource)
            name.setMaximumWidth(14 * self.fontMetrics().height())
            for index, widget in enumerate((name, bar, figure)):
                self._grid.addWidget(widget, line, index)
        self.doubts.say("\n".join(doubts(scenario)), alarm=True)
