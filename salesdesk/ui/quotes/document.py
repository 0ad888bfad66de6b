"""What a customer may see of a quote. Margin, class and probabilities never get this far."""

from dataclasses import dataclass

from salesdesk.desk.state import Settings
from salesdesk.model.history import Quote
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.advice import ships_by
from salesdesk.quoting.faster_dates import FasterDate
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
    faster: list[tuple[str, str]]
    validity: str
    terms: str

    def as_text(self) -> str:
        lines = [
            f"{quantity} × {what} @ {each}: {amount}" if quantity else f"{what}: {amount}"
            for what, quantity, each, amount in self.lines
        ]
        faster = [f"{day}: {surcharge}" for day, surcharge in self.faster]
        paragraphs = [
            [self.title, self.customer, self.issued],
            [*lines, tr("Total: {total}", total=self.total)],
            [f"{self.delivery_caption} {self.delivery}", self.shipping, self.validity],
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
        lines.append((line.product, trimmed(line.quantity, 3), each, money(amount)))
        listed += amount
    if not lines:
        lines.append((description or tr("Order as discussed"), "", "", money(price)))
    elif difference := round(price - listed, 2):
        lines.append(
            (tr("Discount") if difference < 0 else tr("Extras"), "", "", money(difference))
        )
    if quote.surcharge:
        lines.append((tr("Rush fee for this date"), "", "", money(quote.surcharge)))
    expiry = formats.day(time.local(quote.expires_at).date(), long=True) if quote.expires_at else ""
    extras = [
        (formats.promise(each.due, long=True), formats.rounded_up(each.surcharge))
        for each in faster
    ]
    transit, shipping = quote.inquiry.transit_days, ""
    if transit and quote.due:
        ships = formats.promise(ships_by(time, quote.at, quote.due, transit), long=True)
        shipping = tr("It ships on {day}.", day=ships)
    return QuoteDocument(
        shop=scenario.name,
        address=settings.address,
        logo=settings.logo,
        title=tr("Quote {number}", number=quote.number),
        issued=formats.day(time.local(quote.at).date(), long=True),
        customer=quote.inquiry.customer,
        lines=lines,
        total=money(price + quote.surcharge),
        delivery_caption=tr("Delivered by") if transit else tr("Ready on"),
        shipping=shipping,
        delivery=formats.promise(quote.due, long=True) if quote.due else "",
        faster=[(day, f"+{money(extra)}") for day, extra in extras],
        validity=tr("This quote is good through {day}.", day=expiry) if expiry else "",
        terms=settings.terms,
    )
