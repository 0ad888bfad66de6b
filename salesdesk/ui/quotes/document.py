"""Puts a quote into the words that its customer reads."""

from datetime import date

from salesdesk.desk.sent_documents import logo_name
from salesdesk.desk.state import Settings
from salesdesk.model.deliveries import split
from salesdesk.model.history import Quote
from salesdesk.model.quote_terms import QuoteDocument, Term
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.deadlines import ships_by
from salesdesk.quoting.order_list import part_text
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, trimmed

Row = tuple[str, str, str, str, str]


def quote_document(quote: Quote, scenario: Scenario, settings: Settings) -> QuoteDocument:
    """Its inquiry must have a price."""
    formats, time, asked = Formats(scenario), scenario.time, quote.inquiry
    theirs = asked.their_reference and tr("your reference {text}", text=asked.their_reference)
    rows = _rows_of_breaks(quote, scenario) if quote.breaks else _rows(quote, formats)
    if quote.surcharge:
        fee = tr("Rush fee for {term}", term=formats.term(quote.stated_terms[0]))
        rows.append((fee, "", "", formats.money(quote.surcharge, 2), ""))
    deliveries = sorted(
        zip(quote.stated_terms, split(asked), strict=False),
        key=lambda each: each[0].promise(time, quote.quoted_at).at,
    )
    caption, delivery, remark = _when(quote, deliveries[-1][0], scenario)
    return QuoteDocument(
        shop=scenario.name,
        address=settings.address,
        logo=logo_name(settings.logo),
        title=tr("Quote {number}", number=quote.label),
        issued=formats.day(time.local(quote.quoted_at).date(), long=True),
        customer=", ".join(filter(None, [asked.customer, theirs])),
        lines=tuple(rows),
        total="" if quote.breaks else formats.money((asked.price or 0.0) + quote.surcharge, 2),
        delivery_caption=caption,
        delivery=delivery,
        remark=remark,
        deliveries=tuple(
            (formats.term(term, long=True), part_text(part.lines))
            for term, part in deliveries * bool(quote.later_dues)
        ),
        faster=tuple(
            (formats.term(each.term, long=True), f"+{formats.money(each.rush_fee, 2)}")
            for each in quote.faster
        ),
        validity=_validity(quote, scenario),
        small_print=settings.terms,
    )


def as_text(document: QuoteDocument) -> str:
    lines = [
        (f"{quantity} × {what}" if quantity else what)
        + (f" @ {each}" if each else "")
        + (f": {amount}" if amount else "")
        + (f", {when}" if when else "")
        for what, quantity, each, amount, when in document.lines
    ]
    faster = [f"{when}: {fee}" for when, fee in document.faster]
    paragraphs = [
        [document.title, document.customer, document.issued],
        [*lines, document.total and tr("Total: {total}", total=document.total)],
        [
            f"{document.delivery_caption} {document.delivery}",
            document.remark,
            *(f"{when}: {parts}" for when, parts in document.deliveries),
            document.validity,
        ],
        [tr("Need it sooner?"), *faster] if faster else [],
        [document.small_print],
        [document.shop, document.address],
    ]
    texts = ("\n".join(filter(None, paragraph)) for paragraph in paragraphs)
    return "\n\n".join(filter(None, texts)) + "\n"


def _row(part: str, quantity: float, each: float | None, formats: Formats, when: str = "") -> Row:
    figures = (formats.price_each(each), formats.money(quantity * each, 2)) if each else ("", "")
    return (part, trimmed(quantity, 3), *figures, when)


def _rows(quote: Quote, formats: Formats) -> list[Row]:
    lines, price = quote.inquiry.lines, quote.inquiry.price or 0.0
    if not lines:
        return [
            (quote.description or tr("Order as discussed"), "", "", formats.money(price, 2), "")
        ]
    listed = sum(line.quantity * line.unit_price for line in lines)
    prices = [line.unit_price for line in lines]
    if len(lines) == 1 and price > listed:
        prices = [price / lines[0].quantity]
    elif all(prices) and price > listed:
        # What is asked above the list is simply the price.
        prices = [each * price / listed for each in prices]
    rows = [
        _row(n.product, n.quantity, each, formats) for n, each in zip(lines, prices, strict=True)
    ]
    rest = price - sum(round(n.quantity * each, 2) for n, each in zip(lines, prices, strict=True))
    if abs(rest) > 0.005 * len(lines):
        what = tr("Discount") if rest < 0 else tr("The lines without a price, together")
        rows.append((what, "", "", formats.money(rest, 2), ""))
    return rows


def _rows_of_breaks(quote: Quote, scenario: Scenario) -> list[Row]:
    formats, rows, deliveries = Formats(scenario), [], quote.inquiry.deliveries
    for index, (line, breaks) in enumerate(zip(quote.inquiry.lines, quote.breaks, strict=True)):
        last = max((n for n, each in enumerate(deliveries) if each.quantities[index]), default=0)
        for each in sorted(breaks, key=lambda each: each.quantity):
            when = formats.term(each.terms[last])
            rows.append(_row(line.product, each.quantity, each.unit_price, formats, when))
    return rows


def _when(quote: Quote, last: Term, scenario: Scenario) -> tuple[str, str, str]:
    """A caption, what follows it, and a remark."""
    formats, transit = Formats(scenario), quote.inquiry.transit_days
    if quote.breaks:
        shown = tr("by the date shown") if last.firm else tr("in the time shown, from your order")
        together = tr("What ships together takes the longest of its lines.") * bool(
            quote.breaks[1:]
        )
        if quote.together:
            longest = max(
                quote.together, key=lambda t: t.promise(scenario.time, quote.quoted_at).at
            )
            allow = tr("For the larger quantities of several lines, allow up to {term}.")
            together += " " + allow.format(term=formats.term(longest))
        return tr("Delivered") if transit else tr("Ready"), shown, together
    captions = tr("Ready on"), tr("Delivered by"), tr("All ready by"), tr("All delivered by")
    if not last.firm:
        captions = tr("Ready"), tr("Delivered"), tr("All ready"), tr("All delivered")
    remark = ""
    if transit and last.firm and not quote.later_dues:
        ships = ships_by(scenario.time, quote.quoted_at, last.firm, transit)
        remark = tr("It ships on {day}.", day=formats.promise(ships, long=True))
    return (
        captions[bool(transit) + 2 * bool(quote.later_dues)],
        formats.term(last, long=True),
        remark,
    )


def _validity(quote: Quote, scenario: Scenario) -> str:
    if quote.expires_at is None or quote.status == "won":
        return ""
    formats, last_day = Formats(scenario), scenario.time.local(quote.expires_at).date()
    if quote.is_from_order:
        return tr("This quote is good through {day}.", day=formats.day(last_day, long=True))
    if not quote.inquiry.ordered_by:
        last_day = min(last_day, _last_day_to_order(quote, scenario))
    return tr("This holds if we have your order by {day}.", day=formats.day(last_day, long=True))


def _last_day_to_order(quote: Quote, scenario: Scenario) -> date:
    """An earlier release worked the date out for an order that came at once."""
    time, path = scenario.time, scenario.longest_path(split(quote.inquiry)[0].steps)
    start = time.local(time.after(time.deadline(quote.dues[0]), -path)).date()
    return max(time.day_of(time.dates_before(start, 1)), time.local(quote.quoted_at).date())
