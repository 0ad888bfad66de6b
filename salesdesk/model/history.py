"""What happened: every inquiry with its outcome, and production times brought from elsewhere."""

from datetime import datetime
from typing import Literal

from salesdesk.model.checks import Frozen
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.quote_terms import FasterTerm, QuotedBreak, QuoteDocument, Term
from salesdesk.model.rfq import Rfq
from salesdesk.model.working_time import Promise
from salesdesk.support.i18n import tr

QuoteStatus = Literal["open", "won", "lost", "declined"]
LossReason = Literal["", "price", "date", "cancelled", "no_answer"]


class Quote(Frozen, frozen=True, kw_only=True):
    """One inquiry: what was advised, what was offered, and what came of it.

    "lost" is the customer's no; "declined" is the shop's, and has no date. Lead times are in
    working days from `quoted_at`. Imported quotes have none of the desk's own figures.
    """

    number: str
    at: datetime
    inquiry: Inquiry
    status: QuoteStatus
    rep: str = ""
    due: Promise | None = None
    """What was promised. While a lead time from order waits: the date had they ordered at once."""
    later_dues: tuple[Promise, ...] = ()
    """Of the deliveries after the first."""
    lead_time: float | None = None
    position: int | None = None
    acceptance: float | None = None
    on_time: float | None = None
    shown: float | None = None
    """That chance as the rep saw it, with later orders counted. Formats before 0003 lack it."""
    worth: float | None = None
    """What the order was worth to the shop when it was last checked, before any surcharge."""
    surcharge: float = 0.0
    deadline: float | None = None
    """The longest lead time that the customer said they would take."""
    advised_lead_time: float | None = None
    advised_gain: float | None = None
    given_up: float | None = None
    """The expected gain that was given up by not following the advice."""
    expires_at: datetime | None = None
    held: bool = False
    order: str | None = None
    """The reference of the order that it became."""
    delivered_at: datetime | None = None
    days_late: float | None = None
    imported: bool = False
    undated: bool = False
    """Imported without a date, so `at` is only when that was."""
    unsized: bool = False
    """Imported with nothing to tell its size by, so it counts as one standard job."""
    rfq: Rfq | None = None
    terms: tuple[Term, ...] = ()
    """By delivery, as it was saved. Formats before 0003 have none, and their dates are firm."""
    breaks: tuple[tuple[QuotedBreak, ...], ...] = ()
    """By line, if any has several quantities."""
    together: tuple[Term, ...] = ()
    """What it may take if several lines are ordered in larger quantities, where that is longer."""
    faster: tuple[FasterTerm, ...] = ()
    """Those on its document."""
    description: str = ""
    """Of an inquiry without lines."""
    document: QuoteDocument | None = None
    """As it was sent."""
    revised_at: datetime | None = None
    earlier: tuple["Quote", ...] = ()
    """Its revisions before this one, from the first."""
    called_at: datetime | None = None
    answered_at: datetime | None = None
    loss_reason: LossReason = ""

    @property
    def quoted_at(self) -> datetime:
        return self.revised_at or self.at

    @property
    def chance_shown(self) -> float | None:
        return self.on_time if self.shown is None else self.shown

    @property
    def revision(self) -> int:
        return len(self.earlier) + 1

    @property
    def label(self) -> str:
        revised = tr("{number} rev. {n}", number=self.number, n=self.revision)
        return revised if self.earlier else self.number

    @property
    def dues(self) -> tuple[Promise, ...]:
        return (self.due, *self.later_dues) if self.due else ()

    @property
    def stated_terms(self) -> tuple[Term, ...]:
        """By delivery, what the customer was told."""
        return self.terms or tuple(Term(firm=due) for due in self.dues)

    @property
    def is_from_order(self) -> bool:
        return bool(self.terms) and not self.terms[0].firm

    def expired(self, now: datetime) -> bool:
        return self.status == "open" and self.expires_at is not None and self.expires_at <= now


class LoggedWork(Frozen, frozen=True, kw_only=True):
    """One row of a production log. A job may have many."""

    key: str
    """The same for the same row, so that importing again doubles nothing."""
    job: str
    hours: float
    activity: str = ""
    started_at: datetime | None = None
    size: float | None = None
    centre: str = ""
    machine: str = ""
    """Both as the log names them, where it has such columns."""
    finished_at: datetime | None = None
    """Known for steps that were finished on the desk."""


def work_key(job: str, activity: str, started_at: datetime | None, repeat: int = 1) -> str:
    """`repeat` counts the rows of one file that agree in all the rest."""
    start = int(started_at.timestamp()) if started_at else ""
    return f"{job}\t{activity}\t{start}\t{repeat}"


class Customer(Frozen, frozen=True):
    name: str
    class_name: str
    transit_days: float | None = None
    """None follows the shop's usual transit. 0 is a customer who collects."""
    always_quote: bool = False
