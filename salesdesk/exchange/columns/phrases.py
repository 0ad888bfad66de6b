"""Headings known by the words they are made of, in any order and with or without spaces."""

from functools import lru_cache
from typing import NamedTuple

from salesdesk.exchange.values.cells import words


class _Phrase(NamedTuple):
    needs: list[set[str]]
    """A word from each."""
    allows: set[str]
    """No others, so that “Payment due” and “Order type” mean nothing."""


def _phrase(*needs: str, may: str = "") -> _Phrase:
    groups = [set(words(group).split()) for group in needs]
    return _Phrase(groups, set(words(may).split()).union(*groups))


_NUMBER = "no nr num number nummer # id ref reference code"
_CUSTOMER = "customer cust client kunde kunden"
_QUANTITY = "qty quantity menge"
_DATE = "date dt datum termin"
_HANDOVER = "delivery deliver del ship shipping shipment dispatch completion finish liefer"
_WHEN = f"{_DATE} {_HANDOVER} {_CUSTOMER} on by at order job doc"

_PHRASES = {
    "@order": _phrase("order so auftrag auftrags", may=f"{_NUMBER} sales our"),
    "@job": _phrase("order job wo mo", may=f"{_NUMBER} work works production manufacturing shop"),
    "@document": _phrase(
        "document doc beleg order job po", may=f"{_NUMBER} {_CUSTOMER} name sales purchase"
    ),
    "@customer": _phrase(f"{_CUSTOMER} party", may="name sell sold bill to"),
    "@customer number": _phrase(_CUSTOMER, _NUMBER, may="sell sold bill to"),
    "@promised": _phrase("promised promise committed commit commitment agreed", may=_WHEN),
    "@confirmed": _phrase("confirmed", _HANDOVER, may=_WHEN),
    "@due": _phrase("due fällig fälligkeit fälligkeits", may=f"{_WHEN} am"),
    "@requested": _phrase(
        "required requested request req need needed want wanted target wunsch eta", may=_WHEN
    ),
    "@planned": _phrase("planned scheduled expected estimated est", _HANDOVER, may=_WHEN),
    "@handover": _phrase("delivery deliver del ship shipment dispatch", f"{_DATE} by"),
    "@ordered on": _phrase("order ordered", may=f"{_DATE} on sales"),
    "@quantity": _phrase(f"{_QUANTITY} ordered", may="order"),
    "@quantity shipped": _phrase(_QUANTITY, "shipped delivered dispatched geliefert gelieferte"),
    "@cancelled": _phrase(
        "cancelled canceled void voided storniert", may=f"{_DATE} {_QUANTITY} is on order"
    ),
    "@margin": _phrase("margin", may="gross contribution % percent pct"),
}


@lru_cache(4096)
def phrases_in(key: str) -> frozenset[str]:
    """The names of the phrases that a heading spells. `key` is as `key_of` gives it."""
    return frozenset(name for name, phrase in _PHRASES.items() if _spells(key, phrase))


def _spells(key: str, phrase: _Phrase) -> bool:
    words_up_to: dict[int, set[str]] = {0: set()}
    for start in range(len(key)):
        if start in words_up_to:
            for word in sorted(phrase.allows):
                if key.startswith(word, start):
                    words_up_to.setdefault(start + len(word), words_up_to[start] | {word})
    found = words_up_to.get(len(key), set())
    return all(found & group for group in phrase.needs)
