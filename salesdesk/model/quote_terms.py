"""What a customer is told, who will answer later."""

import math
import re
from datetime import datetime, timedelta

from salesdesk.model.checks import Frozen
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


class Term(Frozen, frozen=True, kw_only=True):
    """A firm date, or else a lead time from order: in calendar weeks, or else in working days."""

    firm: Promise | None = None
    weeks: int = 0
    days: int = 0

    @classmethod
    def from_order(cls, time: WorkingTime, now: datetime, due: Promise, in_weeks: bool) -> "Term":
        """The shortest that allows for `due`, if they order now."""
        if in_weeks:
            return cls(
                weeks=max(math.ceil((time.day_of(due) - time.local(now).date()).days / 7), 1)
            )
        return cls(days=time.working_dates_until(now, due))

    @classmethod
    def of_text(cls, text: str) -> "Term":
        if (match := re.fullmatch(r"(\d{1,4}) (days|weeks)", text.strip())) is None:
            raise InputError(tr("“{text}” is not like “15 days” or “3 weeks”", text=text[:40]))
        return cls(weeks=int(match[1])) if match[2] == "weeks" else cls(days=int(match[1]))

    def as_text(self) -> str:
        """Of a lead time, for a file."""
        return f"{self.weeks} weeks" if self.weeks else f"{self.days} days"

    def promise(self, time: WorkingTime, ordered_at: datetime) -> Promise:
        if self.firm:
            return self.firm
        if not self.weeks:
            return time.working_date_after(ordered_at, self.days)
        end = time.end_of(time.local(ordered_at).date() + timedelta(weeks=self.weeks))
        # The shop may be closed for all those weeks.
        return end if end.at > ordered_at else time.working_date_after(ordered_at, 0)


class QuotedBreak(Frozen, frozen=True, kw_only=True):
    """One quantity of one line, with every other line at its first."""

    quantity: float
    unit_price: float | None
    unit_margin: float
    terms: tuple[Term, ...]
    """By delivery."""


class FasterTerm(Frozen, frozen=True):
    term: Term
    rush_fee: float
    """On top of any that the quote has already."""


class QuoteDocument(Frozen, frozen=True, kw_only=True):
    """All of it ready to print. Margin, class and probabilities never get this far."""

    shop: str
    address: str
    logo: str
    """The name under which the desk keeps the picture."""
    title: str
    issued: str
    customer: str
    lines: tuple[tuple[str, str, str, str, str], ...]
    """Description, quantity, price a piece, amount, and with quantity breaks the lead time."""
    total: str
    """Empty where that depends on the quantities that they choose."""
    delivery_caption: str
    delivery: str
    remark: str
    deliveries: tuple[tuple[str, str], ...]
    """Where there are several: when, and what comes then."""
    faster: tuple[tuple[str, str], ...]
    validity: str
    small_print: str
