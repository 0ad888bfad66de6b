"""Finding an order by what a caller knows of it."""

import unicodedata

from salesdesk.model.checks import fold
from salesdesk.model.orders import Order


def searchable(text: str) -> str:
    """Without case or accents."""
    if text.isascii():
        return fold(text)
    letters = unicodedata.normalize("NFKD", fold(text))
    return "".join(each for each in letters if not unicodedata.combining(each))


def search_words(text: str) -> list[str]:
    return searchable(text).removeprefix("#").split()


def known_as(order: Order) -> str:
    """An order is found if this holds all the `search_words`."""
    names = [order.reference, order.quote or "", order.inquiry.words]
    names += [each.step.name for each in order.current if order.status in ("open", "held")]
    return searchable(" ".join(names))


def is_named(order: Order, text: str) -> bool:
    """Order 101 is the one that is meant by “101”, though 1010 is found too."""
    return search_words(order.reference) == search_words(text)
