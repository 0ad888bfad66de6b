"""What a customer may see of a quote. Margin, class and probabilities never get this far."""

from dataclasses import dataclass

from salesdesk.desk.state import Settings
from salesdesk.model.deliveries import split
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.deadlines import ships_by
from salesdesk.quoting.faster_dates import FasterDate
from salesdesk.quoting.order_list import part_text
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, trimmed


@dataclass(frozen=True)
class QuoteDocument:
    """All of it ready to print."""

    shop: str
    address: str
    logo: bytes
    title: str
    issued: str
    customer: str
    lines: list[tuple[str, str, str, str]]
    """Description, quantity, price a piece, amount."""
    total: str
    delivery_caption: str
    delivery: str
    shipping: str
    """Empty without transit."""
    deliveries: list[tuple[str, str]]
    """Where there are several: the date, and what comes then."""
    faster: list[tuple[str, str]]
    validity: str
    terms: str

    def as_text(self) -> str:
        lines = [
            (f"{quantity} × {what}" if quantity else what)
            + (f" @ {each}" if each else "")
            + (f": {amount}" if amount else "")
            for what, quantity, each, amount in self.lines
        ]
        faster = [f"{day}: {surcharge}" for day, surcharge in self.faster]
        paragraphs = [
            [self.title, self.customer, self.issued],
            [*lines, tr("Total: {total}", total=self.total)],
            [
                f"{self.delivery_caption} {self.delivery}",
                self.shipping,
                *(f"{day}: {parts}" for day, parts in self.deliveries),
                self.validity,
            ],
            [tr("Need it sooner?"), *faster] if faster else [],
            [self.terms],
            [self.shop, self.address],
        ]
        texts = ("\n".join(filter(None, paragraph)) for paragraph in paragraphs)
        return "\n\n".join(filter(None, texts)) + "\n"


def quote_document(
    quote: Quote,
    scenario: Scenario,
    settings: Settings,
    price: float,
    faster: list[FasterDate],
    description: str = "",
) -> QuoteDocument:
    """`price` is before any rush fee. `description` stands in where the quote has no lines."""
    formats, time = Formats(scenario), scenario.time

    def money(amount: float) -> str:
        return formats.money(amount, 2)

    lines, listed = [], 0.0
    for line in quote.inquiry.lines:
        amount = round(line.quantity * line.unit_price, 2)
        # Small parts are priced in fractions of a cent.
        each = formats.money(
            line.unit_price, 2 if round(line.unit_price, 2) == line.unit_price else 4
        )
        figures = (each, money(amount)) if line.unit_price else ("", "")
        lines.append((line.product, trimmed(line.quantity, 3), *figures))
        listed += amount
    if not lines:
        lines.append((description or tr("Order as discussed"), "", "", money(price)))
    elif difference := round(price - listed, 2):
        what = tr("Discount") if difference < 0 else tr("Extras")
        if difference > 0 and not all(line.unit_price for line in quote.inquiry.lines):
            what = tr("The lines without a price, together")
        lines.append((what, "", "", money(difference)))
    if quote.surcharge:
        lines.append((tr("Rush fee for this date"), "", "", money(quote.surcharge)))
    expiry = formats.day(time.local(quote.expires_at).date(), long=True) if quote.expires_at else ""
    extras = [
        (formats.promise(each.due, long=True), formats.rounded_up(each.surcharge))
        for each in faster
    ]
    transit, shipping = quote.inquiry.transit_days, ""
    dues = [quote.due, *quote.later_dues] if quote.due else []
    deliveries = sorted(zip(dues, split(quote.inquiry), strict=False), key=lambda each: each[0].at)
    last = deliveries[-1][0] if deliveries else None
    if transit and last and not quote.later_dues:
        ships = formats.promise(ships_by(time, quote.at, last, transit), long=True)
        shipping = tr("It ships on {day}.", day=ships)
    captions = tr("Ready on"), tr("Delivered by")
    if quote.later_dues:
        captions = tr("All ready by"), tr("All delivered by")
    theirs = quote.inquiry.their_reference
    theirs = theirs and tr("your reference {text}", text=theirs)
    return QuoteDocument(
        shop=scenario.name,
        address=settings.address,
        logo=settings.logo,
        title=tr("Quote {number}", number=quote.number),
        issued=formats.day(time.local(quote.at).date(), long=True),
        customer=", ".join(filter(None, [quote.inquiry.customer, theirs])),
        lines=lines,
        total=money(price + quote.surcharge),
        delivery_caption=captions[bool(transit)],
        shipping=shipping,
        delivery=formats.promise(last, long=True) if last else "",
        deliveries=[
            (formats.promise(due, long=True), part_text(part.lines))
            for due, part in deliveries * bool(quote.later_dues)
        ],
        faster=[(day, f"+{money(extra)}") for day, extra in extras],
        validity=tr("This quote is good through {day}.", day=expiry) if expiry else "",
        terms=settings.terms,
    )
