"""The surcharge against the customer's deadline."""

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.plots import Legend, pen
from salesdesk.ui.common.theme import colours
from salesdesk.ui.quoting.gain_plot import DatePlot


class SurchargePlot(DatePlot):
    def __init__(self, advice: Advice) -> None:
        super().__init__(tr("Surcharge by deadline"), pickable=True)
        self.legend = Legend()
        self.offer_caption, self.deadline_caption = tr("Their offer"), tr("Drag to their deadline")
        self.boldness = 1.0
        self.set_advice(advice)

    def set_advice(self, advice: Advice) -> None:
        self._advice, self._prices = advice, advice.deadline_prices()

    def show_terms(self, terms: Negotiation | None, offered: float | None = None) -> None:
        self.draw(lambda: self._draw(terms, offered))

    def _draw(self, terms: Negotiation | None, offered: float | None) -> None:
        scheme, x, (ask, floor) = colours(), self._advice.deadlines, self._prices
        self.label_axes(self._advice, x)
        top = max(float(ask.max()), 0.05 * abs(self._advice.inquiry.revenue), 1e-6)
        self.setYRange(-0.04 * top, 1.1 * top, padding=0)
        self.add_line(x, floor, pen(scheme.muted, 1.5 * self.boldness, dashed=True))
        self.add_line(x, ask, pen(scheme.accent, 2.5 * self.boldness))
        if self._advice.situation.time.whole_days and len(x) < 60:
            self.add_dots(x, ask, scheme.accent, 6)
        entries = [("━", scheme.accent, tr("Ask")), ("╌", scheme.muted, tr("Lowest"))]
        if terms:
            self.add_marker(terms.deadline, scheme.text)
            self.add_dots([terms.deadline], [terms.surcharge], scheme.text, 14, hollow=True)
        if offered is not None:
            self.add_line([x[0], x[-1]], [offered, offered], pen(scheme.text, 1))
            entries.append(("─", scheme.text, self.offer_caption))
        self.legend.set_entries([*entries, ("○", scheme.text, self.deadline_caption)])
