"""What the part that is being typed was last quoted at, and what it took."""

from PySide6.QtCore import Signal

from salesdesk.desk.part_history import PartHistory, PastJob, part_history
from salesdesk.model.checks import fold
from salesdesk.model.rfq import LineWithBreaks
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.formats import shortened, trimmed, working_days
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import button
from salesdesk.ui.quotes.wording import outcome
from salesdesk.ui.quoting.order_wording import hours

_AFTER_TYPING_MILLISECONDS = 250


class KnownPart(Notice):
    taken = Signal(object)
    """The rep wants the `LineWithBreaks` as it was last time."""

    def __init__(self, session: Session) -> None:
        self.use_button = button(tr("As then"), lambda: self.taken.emit(self._line), "link")
        super().__init__(self.use_button)
        self._session, self.runner = session, Runner(self, _AFTER_TYPING_MILLISECONDS)
        self._part = ""
        self._line: LineWithBreaks | None = None

    def look_up(self, part: str) -> None:
        if (part := part.strip()) != self._part:
            self._part, desk = part, self._session.desk
            self.runner.cancel()
            self.say(None)
            if part:
                self.runner.start(
                    lambda _: desk.read(part_history, part), self._show, lambda _: None
                )

    def _show(self, found: PartHistory) -> None:
        self._line = found.line
        name = found.line.part if found.line else self._part
        other = f"{shortened(name)}:" * (fold(name) != fold(self._part))
        order = found.on_order
        booked = tr("It is in order {order}.", order=order.reference) if order else ""
        said = other, self._quoted(found), found.made and _took(found.made), booked
        self.say(" ".join(filter(None, said)))

    def _quoted(self, found: PartHistory) -> str:
        session, formats, quote = self._session, self._session.formats, found.quote
        if quote is None:
            return ""
        prices = ", ".join(
            tr("{n} at {price}", n=trimmed(count), price=formats.price_each(price))
            if price
            else trimmed(count)
            for count, price in found.prices
        )
        return tr(
            "Last quoted {day}, {customer}: {prices}. {outcome}.",
            day=formats.day(session.scenario.time.local(quote.quoted_at).date()),
            customer=quote.inquiry.customer[:40] or quote.inquiry.class_name,
            prices=prices,
            outcome=outcome(quote, session.now()),
        )


def _took(made: PastJob) -> str:
    said = {
        "order": made.order.reference,
        "n": trimmed(made.quantity),
        "days": working_days(made.days),
    }
    if made.hours is None:
        return tr("Order {order}, of {n}, took {days}.", **said)
    said |= {"hours": hours(made.hours), "estimated": hours(made.estimated_hours)}
    return tr("Order {order}, of {n}, took {days} and {hours}; {estimated} were estimated.", **said)
