"""The dates that a trainee can offer, in the place of the plot that would give the advice away."""

from functools import partial

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.offer import Offer
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import days
from salesdesk.ui.common.widgets import button, clear, column, label
from salesdesk.ui.quoting.wording import formats_of

_ACROSS, _MOST = 10, 30


class DateButtons(QWidget):
    picked = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.buttons: dict[float, QPushButton] = {}
        self._advice: Advice | None = None
        self._grid = QGridLayout()
        self._grid.setSpacing(4)
        self.setLayout(column(label(tr("Which date do you offer?"), "heading"), self._grid, None))

    def show_offer(self, advice: Advice, offer: Offer | None) -> None:
        if advice is not self._advice:
            self._advice = advice
            self._make_buttons(advice)
        for lead_time, each in self.buttons.items():
            each.setChecked(bool(offer and abs(offer.lead_time - lead_time) < 1e-6))

    def _make_buttons(self, advice: Advice) -> None:
        time, now = advice.situation.time, advice.situation.now
        horizon = advice.customer_class.acceptance.horizon
        lead_times = np.linspace(0, horizon, 2 * _ACROSS + 1)[1:]
        if time.whole_days:
            lead_times = time.day_ends(now, max(horizon, _ACROSS))
            lead_times = lead_times[:: -(-len(lead_times) // _MOST)]
        clear(self._grid)
        self.buttons = {}
        for place, lead_time in enumerate(lead_times.tolist()):
            due, caption = time.promise_after(now, lead_time), days(lead_time)
            if due.day:
                count = time.working_dates_until(now, due)
                said = days(count) if count else tr("today")
                caption = f"{formats_of(advice.situation).promise(due)}\n{said}"
            self.buttons[lead_time] = each = button(caption, partial(self.picked.emit, lead_time))
            each.setCheckable(True)
            each.setProperty("tight", True)
            each.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._grid.addWidget(each, *divmod(place, _ACROSS))
