"""A price and a lead time for each quantity. They follow the first date, and then stay put."""

from collections.abc import Callable
from dataclasses import replace

from msgspec.structs import replace as edited
from PySide6.QtWidgets import QWidget

from salesdesk.model.lines import RfqLine, spread_set_up
from salesdesk.model.quote_terms import Term
from salesdesk.model.rfq import Rfq
from salesdesk.model.working_time import Promise
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.deal import Break, Deal
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import chance, days, shortened, trimmed
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button, column
from salesdesk.ui.desk.inquiry_form import InquiryForm
from salesdesk.ui.quoting.board import QuoteBoard
from salesdesk.ui.quoting.sampler import Sampler

_ROWS_IN_VIEW = 8


class BreaksPanel(QWidget):
    def __init__(self, session: Session, form: InquiryForm, board: QuoteBoard) -> None:
        super().__init__()
        self._session, self._form, self._board = session, form, board
        self._sampler = Sampler(self)
        self._asked: object = None
        self._dated: Deal | None = None
        self._suggested: dict[int, list[RfqLine]] = {}
        headings = [tr("Quantity"), tr("Each"), tr("Lead time"), tr("On time")]
        self.table = Table(tr("Quantity breaks"), headings, (1, 2, 3))
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.use_prices = button(tr("Use them"), self._use_prices, "link")
        self.suggestion, self.warning = Notice(self.use_prices), Notice()
        self.setLayout(column(self.table, self.warning, self.suggestion, spacing=4))
        self.hide()
        board.card.quantities.addWidget(self)
        form.edited.connect(self._withdraw)
        board.answered.connect(self._look)

    @property
    def busy(self) -> bool:
        return self._sampler.busy

    def when_ready(self, call: Callable[[], object]) -> None:
        self._sampler.when_idle(call)

    def completed(self, deal: Deal, rfq: Rfq) -> Deal:
        dated = self._dated or deal
        return replace(deal, rfq=rfq, breaks=dated.breaks, together=dated.together)

    def _withdraw(self) -> None:
        self._sampler.cancel()
        self._asked = self._dated = None
        self.hide()

    def _look(self) -> None:
        advice, deal, rfq = self._board.advice, self._board.named, self._form.rfq
        if not (advice and deal and rfq and rfq.has_breaks):
            self._withdraw()
            return
        asked = (
            edited(rfq, customer="", their_reference="", their_order="", notes="", reference=""),
            deal.dues,
        )
        if asked != self._asked:
            self._asked, self._dated = asked, None
            self._sampler.run(
                lambda progress: with_breaks(advice, deal, rfq, progress),
                self._show,
                self._session.show_failure,
                sampled=True,
            )

    def _show(self, deal: Deal) -> None:
        self._dated, formats = deal, self._session.formats
        several = {index: line for index, line in enumerate(deal.breaks) if line[1:]}
        breaks = [each for line in several.values() for each in line]
        self._fill_table(list(several.values()), named=bool(deal.breaks[1:]))
        too_cheap = tr("{n} × {part} pays only at {extra} more each.")
        too_slow = tr("For {n} × {part}, few will wait that long.")
        unpaid = [
            (too_cheap if each.shortfall else too_slow).format(
                n=trimmed(count := each.line.asked.quantity),
                part=shortened(each.line.part),
                extra=formats.price_each(round((each.shortfall or 0.0) / count + 0.005, 2)),
            )
            for each in breaks
            if each.shortfall is not None and each.deal.inquiry is not deal.inquiry
        ]
        together = [
            tr("All the largest together need {term}.", term=formats.term(self._term(due)))
            for due in deal.together[:1]
        ]
        self.warning.say(" ".join(unpaid[:3] + together))
        self._suggest({index: line for index, line in several.items() if _has_one_price(line)})
        self.show()

    def _fill_table(self, lines: list[tuple[Break, ...]], *, named: bool) -> None:
        table, rows = self.table, list[list[str]]()
        for line in lines:
            rows += [[line[0].line.part]] * named + list(map(self._cells, line))
        table.clearSpans()
        table.set_rows(rows)
        for index in (index for index, cells in enumerate(rows) if not cells[1:]):
            table.setSpan(index, 0, 1, table.columnCount())
        height = table.verticalHeader().defaultSectionSize() * min(len(rows), _ROWS_IN_VIEW)
        table.setFixedHeight(height + table.horizontalHeader().sizeHint().height() + 4)

    def _term(self, due: Promise) -> Term:
        session = self._session
        in_weeks = session.state.settings.lead_time_in_weeks
        return Term.from_order(session.scenario.time, session.now(), due, in_weeks)

    def _cells(self, each: Break) -> list[str]:
        formats, line = self._session.formats, each.line
        term = self._term(each.deal.dues[each.delivery])
        return [
            f"    {trimmed(line.asked.quantity, 3)}",
            formats.price_each(line.unit_price) if line.unit_price else "",
            formats.term(term) if term.weeks else days(term.days),
            chance(each.on_time),
        ]

    def _suggest(self, lines: dict[int, tuple[Break, ...]]) -> None:
        scenario, formats = self._session.scenario, self._session.formats
        own = scenario.class_or_stand_in(self._form.classes.name or "")
        found = {
            n: spread_set_up(scenario, own, [b.line.asked for b in line])
            for n, line in lines.items()
        }
        self._suggested = {
            n: each for n, each in found.items() if len({b.unit_price for b in each}) > 1
        }
        prices = (
            " / ".join(formats.price_each(each.unit_price or 0.0) for each in line)
            for line in list(self._suggested.values())[:2]
        )
        more = "; …" * (len(self._suggested) > 2)
        said = tr("With the set-up spread: {prices}", prices="; ".join(prices) + more)
        self.suggestion.say(said if self._suggested else None)

    def _use_prices(self) -> None:
        self._form.lines.set_prices(self._suggested)


def _has_one_price(line: tuple[Break, ...]) -> bool:
    return len({each.line.unit_price for each in line}) == 1
