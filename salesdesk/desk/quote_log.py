"""The record of an inquiry, and its revisions."""

from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.store.records import QUOTES, Records
from salesdesk.model.checks import check_text
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.rfq import Rfq
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.offer import Offer
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


class SeenQuote(NamedTuple):
    """A quote as a rep had it before them."""

    number: str
    revision: int | None = None
    """None is whichever is the latest."""

    @classmethod
    def of(cls, quote: Quote) -> "SeenQuote":
        return cls(quote.number, quote.revision)


class RevisedMeanwhile(InputError):
    def __init__(self, latest: Quote) -> None:
        message = tr("{rep} has revised {number} meanwhile. It is now at revision {n}.")
        rep = latest.rep or tr("Another rep")
        super().__init__(message.format(rep=rep, number=latest.number, n=latest.revision))
        self.latest = latest


def stored_quote(records: Records, seen: SeenQuote) -> Quote:
    check_text("quote", seen.number)
    found = records.get_many(QUOTES, [seen.number, seen.number.upper(), f"Q-{seen.number}"])
    if (quote := found.get(seen.number) or next(iter(found.values()), None)) is None:
        raise InputError(tr("There is no quote {number}.", number=seen.number))
    return _as_seen(quote, seen)


def _as_seen(quote: Quote, seen: SeenQuote) -> Quote:
    if seen.revision not in (None, quote.revision):
        raise RevisedMeanwhile(quote)
    return quote


def unwon_quote(records: Records, seen: SeenQuote) -> Quote:
    if (quote := stored_quote(records, seen._replace(revision=None))).status != "won":
        return _as_seen(quote, seen)
    order = tr(", as order {order}", order=quote.order) if quote.order else ""
    message = tr("Quote {number} has been won already{order}. Nothing was changed.")
    raise InputError(message.format(number=quote.number, order=order))


def open_quote(records: Records, seen: SeenQuote) -> Quote:
    if (quote := unwon_quote(records, seen)).status != "open":
        message = tr("Quote {number} is not open any more. Revise it to quote it again.")
        raise InputError(message.format(number=quote.number))
    return quote


def new_quote(
    edit: Edit, inquiry: Inquiry, rfq: Rfq | None, advised: Offer | None, before: Quote | None
) -> Quote:
    """Not yet stored. It is the next revision of `before`, if that is given."""
    edit.remember(inquiry, as_stated=True)
    return Quote(
        number=before.number if before else edit.new_quote_number(),
        at=before.at if before else edit.now,
        revised_at=edit.now if before else None,
        earlier=(*before.earlier, replace(before, earlier=())) if before else (),
        description=before.description if before else "",
        inquiry=inquiry,
        rfq=rfq,
        status="open",
        rep=edit.rep,
        advised_lead_time=advised.lead_time if advised else None,
        advised_gain=advised.expected_gain if advised else 0.0,
    )


def quote_of(edit: Edit, deal: Deal, before: Quote | None) -> Quote:
    return replace(
        with_figures(new_quote(edit, deal.inquiry, deal.rfq, deal.advised, before), deal),
        lead_time=deal.offer.lead_time,
        acceptance=deal.offer.acceptance_probability,
        deadline=deal.deadline,
        given_up=deal.given_up,
    )


def with_figures(quote: Quote, deal: Deal) -> Quote:
    offer = deal.offer
    return replace(
        quote,
        inquiry=deal.inquiry,
        due=deal.due,
        later_dues=deal.dues[1:],
        position=offer.position,
        on_time=offer.on_time_probability,
        shown=deal.shown,
        worth=offer.worth,
        surcharge=deal.surcharge,
    )


def store(edit: Edit, quote: Quote, summary: str) -> Quote:
    """`summary` has a place for the `{quote}`."""
    name = f"{quote.label} ({quote.inquiry.customer or quote.inquiry.class_name})"
    edit.records.put(QUOTES, quote.number, quote)
    edit.summary = summary.format(quote=name)
    return quote
