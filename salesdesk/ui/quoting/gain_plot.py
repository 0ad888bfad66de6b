"""Expected gain and acceptance against the promised date."""

import numpy as np
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import percent, trimmed
from salesdesk.ui.common.plots import Legend, Plot, pen
from salesdesk.ui.common.theme import colours, faded
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.quoting.wording import formats_of


class DatePlot(Plot):
    """Money against lead time, with dates along the bottom where promises are dates."""

    _labelled: tuple[Advice, Floats] | None = None

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        """The dates are spaced by the width."""
        super().resizeEvent(event)
        if self._labelled:
            self.label_axes(*self._labelled)

    def label_axes(self, advice: Advice, lead_times: Floats) -> None:
        self._labelled = advice, lead_times
        situation = advice.situation
        formats = formats_of(situation)
        self.y_axis.describe = formats.money
        # Room for the first and the last date's label.
        margin = 0.09 * (lead_times[-1] - lead_times[0])
        self.setXRange(lead_times[0] - margin, lead_times[-1] + margin, padding=0)
        if not situation.time.whole_days:
            self.x_axis.describe = lambda days: tr("{n} d", n=trimmed(days, 3))
            self.x_axis.setTicks(None)
            return
        room = max(self.width() // (7 * self.fontMetrics().height()) - 1, 3)
        marked = lead_times[:: -(-len(lead_times) // room)].tolist()
        dates = (situation.time.promise_after(situation.now, days) for days in marked)
        self.x_axis.setTicks([list(zip(marked, map(formats.promise, dates), strict=True))])


class GainPlot(DatePlot):
    def __init__(self) -> None:
        super().__init__(tr("Expected gain by promised date"), pickable=True)
        self.showAxis("right")
        # Axes from 0 to 1 would stand there until the first curve.
        self.getPlotItem().hide()
        self.legend = Legend()
        self._sampler = Sampler(self)
        self._offer: Offer | None = None
        self._marks: list[QGraphicsItem] = []
        self._curve: tuple[Advice, Offers] | None = None

    @property
    def busy(self) -> bool:
        return self._sampler.busy

    def show_offer(self, advice: Advice, offer: Offer | None) -> None:
        """A sampled curve follows later. The last one stays until then."""

        def show(curve: Offers) -> None:
            self._curve, self._offer = (advice, curve), offer
            self.getPlotItem().show()
            self.draw(lambda: self._draw(advice, curve))

        if self._curve and self._curve[0] is advice:
            self.stop()
            self._offer = offer
            self._mark_offer()
        else:
            self._sampler.run(
                advice.gain_curve, show, lambda _: self.show_nothing(), sampled=advice.is_sampled
            )

    def stop(self) -> None:
        """Leave the processor to a date that somebody is waiting for."""
        self._sampler.cancel()

    def show_nothing(self) -> None:
        self.stop()
        if self._curve:
            self._curve = self._labelled = None
            self.draw(lambda: None)

    def _mark_offer(self) -> None:
        """Apart from the curves, so that stepping through the dates does not redraw those."""
        plot, offer, ink = self.getPlotItem(), self._offer, colours().text
        for mark in self._marks:
            plot.removeItem(mark)
        count = len(plot.items)
        if offer:
            self.add_marker(offer.lead_time, ink)
            self.add_dots([offer.lead_time], [offer.expected_gain], ink, 14, hollow=True)
        self._marks = plot.items[count:]

    def _draw(self, advice: Advice, curve: Offers) -> None:
        scheme, x = colours(), curve.lead_time
        self.label_axes(advice, x)
        self._mark_offer()
        # Scaled so that acceptance runs clear above the gain, and not along it.
        highest = min(
            float(curve.worth.max()),
            2 * float(curve.gain.max()) / (advice.customer_class.win_rate or 1.0),
        )
        # A key account's date may lose money, and must still be in view.
        loss = max(-advice.expected_gain, 0.0)
        top = 1.3 * max(highest, 0.1 * abs(advice.inquiry.revenue), loss / 2, 1e-6)
        deepest = -0.2 * top - 1.3 * loss if advice.best else -2.0 * top
        bottom = max(min(float(curve.gain.min()) - 0.1 * loss, -0.05 * top), deepest)
        self.setYRange(bottom, 1.1 * top, padding=0)
        self.right_axis.setTicks([[(share * top, percent(share)) for share in (0, 0.5, 1)]])
        self.add_level(0)
        self.add_line(x, top * curve.acceptance, pen(scheme.muted, 1.5, dashed=True))
        self.add_line(x, curve.gain, pen(faded(scheme.accent, 0.3)))
        self.add_line(
            x, np.where(curve.keeps_minimums, curve.gain, np.nan), pen(scheme.accent, 2.5)
        )
        if advice.situation.time.whole_days and len(x) < 60:
            self.add_dots(
                x[curve.keeps_minimums], curve.gain[curve.keeps_minimums], scheme.accent, 5
            )
        if best := advice.best:
            self.add_dots([best.lead_time], [best.expected_gain], scheme.accent, 11)
            caption = tr("best") if advice.key_account_cost is None else tr("first safe")
            self.add_text(best.lead_time, best.expected_gain, caption, scheme.accent, (1.2, 1.1))
        entries = [
            ("━", scheme.accent, tr("Expected gain")),
            ("╌", scheme.muted, tr("Chance that they accept")),
        ]
        if not curve.keeps_minimums.all():
            pale = faded(scheme.accent, 0.3).name(QColor.NameFormat.HexArgb)
            entries.append(("━", pale, tr("Under an on-time minimum")))
        self.legend.set_entries([*entries, ("○", scheme.text, tr("Click to try a date"))])
