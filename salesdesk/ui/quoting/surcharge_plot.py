"""The surcharge against the customer's deadline."""

from collections.abc import Callable

import numpy as np
from PySide6.QtGui import QColor

from salesdesk.quoting.advice import Advice
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offers
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.plots import Legend, pen
from salesdesk.ui.common.theme import colours, faded
from salesdesk.ui.quoting.fee_wording import HOPELESS
from salesdesk.ui.quoting.gain_plot import DatePlot
from salesdesk.ui.quoting.sampler import Sampler
from salesdesk.ui.quoting.wording import formats_of


class SurchargePlot(DatePlot):
    def __init__(self, advice: Advice, priced: Callable[[bool], object] | None = None) -> None:
        """`priced` is told whether any date that can be met has a surcharge."""
        super().__init__(tr("Surcharge by deadline"), pickable=True)
        self.legend = Legend()
        self.offer_caption, self.deadline_caption = tr("Their offer"), tr("Drag to their deadline")
        self.boldness = 1.0
        self._sampler, self._priced = Sampler(self), priced
        self._marked: tuple[Negotiation | None, float | None] = (None, None)
        self._curves: tuple[Advice, Floats, Floats, Offers] | None = None
        self.set_advice(advice)

    @property
    def busy(self) -> bool:
        return self._sampler.busy

    def set_advice(self, advice: Advice) -> None:
        """Sampled curves follow later. The last ones stay until then."""

        def work_out(progress: Progress) -> tuple[Advice, Floats, Floats, Offers]:
            offers = advice.offers_along(advice.deadlines, progress)
            return advice, *advice.deadline_prices(), offers

        def show(curves: tuple[Advice, Floats, Floats, Offers]) -> None:
            self._curves = curves
            self.show_terms(*self._marked)
            dearest = curves[1][curves[3].on_time >= HOPELESS].max(initial=0.0)
            if self._priced:
                self._priced(bool(dearest > formats_of(advice.situation).trifle))

        # The dialog meets the same problem, and says so.
        self._sampler.run(work_out, show, lambda error: None, sampled=advice.is_sampled)

    def stop(self) -> None:
        self._sampler.cancel()

    def show_terms(self, terms: Negotiation | None, offered: float | None = None) -> None:
        self._marked = terms, offered
        self.draw(lambda: self._draw(terms, offered))

    def _draw(self, terms: Negotiation | None, offered: float | None) -> None:
        if self._curves is None:
            return
        advice, surcharge, lowest, offers = self._curves
        scheme, x, safe = colours(), advice.deadlines, offers.keeps_minimums
        pale = faded(scheme.accent, 0.3)
        self.label_axes(advice, x)
        # Dates before the material has come cost so much that they would flatten all the rest.
        in_reach = float(surcharge[offers.on_time >= HOPELESS].max(initial=0.0))
        marked = terms.surcharge if terms else 0.0
        top = max(in_reach, marked, offered or 0.0, 0.05 * abs(advice.inquiry.revenue), 1e-6)
        self.setYRange(-0.04 * top, 1.1 * top, padding=0)
        self.add_line(x, lowest, pen(scheme.muted, 1.5 * self.boldness, dashed=True))
        self.add_line(x, surcharge, pen(pale, 2.5 * self.boldness))
        self.add_line(x, np.where(safe, surcharge, np.nan), pen(scheme.accent, 2.5 * self.boldness))
        if advice.situation.time.whole_days and len(x) < 60:
            self.add_dots(x[safe], surcharge[safe], scheme.accent, 6)
        entries = [("━", scheme.accent, tr("Surcharge")), ("╌", scheme.muted, tr("Lowest"))]
        if not safe.all():
            entries.append(
                ("━", pale.name(QColor.NameFormat.HexArgb), tr("Under an on-time minimum"))
            )
        if terms:
            self.add_marker(terms.deadline, scheme.text)
            self.add_dots([terms.deadline], [terms.surcharge], scheme.text, 14, hollow=True)
        if offered is not None:
            self.add_line([x[0], x[-1]], [offered, offered], pen(scheme.text, 1))
            entries.append(("─", scheme.text, self.offer_caption))
        self.legend.set_entries([*entries, ("○", scheme.text, self.deadline_caption)])
