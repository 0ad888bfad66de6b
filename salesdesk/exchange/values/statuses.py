"""The words with which other systems say what became of an order or a quote."""

import re
from functools import lru_cache
from typing import Literal

from salesdesk.exchange.values.cells import Cell, key_of, tidy, words
from salesdesk.exchange.values.vocabulary import by_word, vocabulary
from salesdesk.model.history import QuoteStatus

OrderState = Literal["open", "shipped", "cancelled", "quotation"]

_WORDS = vocabulary("values")
_YES_OR_NO: dict[str, bool] = by_word({True: _WORDS["yes"], False: _WORDS["no"]})
_TICKS = {"✓": True, "✔": True, "☑": True, "✅": True, "√": True, "☐": False}
_ORDER_STATES: dict[str, OrderState] = by_word(_WORDS["order_status"])
_OUTCOMES: dict[str, QuoteStatus] = by_word(_WORDS["outcome"])
_STEMS = {name: tuple(by_word({name: text})) for name, text in _WORDS["status_stems"].items()}
_NEGATIONS, _NEUTRAL = (by_word({0: _WORDS["status_words"][n]}) for n in ("negation", "neutral"))
_RUNNING = by_word({True: _WORDS["status_words"]["running"]})
_ARRIVED = by_word({True: _WORDS["status_words"]["arrived"]})
_NEGATING_PREFIX = re.compile("^(?:un|in|non|nie|ne|не)")
# A code before or after its text, as in “30 Released” or “C - Closed”.
_CODE = re.compile(r"^(?:\w?\d+|\w) (?=\w\w)|(?<=\w\w) (?:\w?\d+|\w)$")

SILENT_ON_DELIVERY = by_word({True: _WORDS["status_words"]["silent"]})


def yes_or_no(cell: Cell) -> bool | None:
    return _TICKS.get(tidy(cell).rstrip("\ufe0f"), _YES_OR_NO.get(key_of(cell)))


@lru_cache(1024)
def quote_outcome(text: str) -> QuoteStatus | None:
    if (won := yes_or_no(text)) is not None:
        return "won" if won else "lost"
    return _OUTCOMES.get(key_of(text)) or _OUTCOMES.get(key_of(_CODE.sub("", words(text))))


@lru_cache(1024)
def order_state(text: str) -> OrderState | None:
    """None if the status is not known, or says only that some part of the work is done."""
    said = _CODE.sub("", words(text))
    if state := _ORDER_STATES.get(key_of(text)) or _ORDER_STATES.get(key_of(said)):
        return state
    parts = said.split()
    shipped = [part for part in parts if part.startswith(_STEMS["shipped"])]
    negated = any(part in _NEGATIONS for part in parts)
    if any(part.startswith(_STEMS["partly"]) for part in parts):
        return "open"
    if any(part.startswith(_STEMS["cancelled"]) for part in parts):
        return "cancelled" if not negated and parts[0].startswith(_STEMS["cancelled"]) else None
    if shipped and negated:
        return "open"
    if shipped:
        return "shipped" if all(part in shipped or part in _NEUTRAL for part in parts) else None
    if any(_ORDER_STATES.get(part, "open") != "open" for part in parts):
        return None
    return "open" if any(map(_says_open, parts)) else None


def says_arrived(text: str) -> bool:
    """Said of material, in place of its date."""
    return key_of(text) in _ARRIVED or bool(yes_or_no(text))


def is_running(text: str) -> bool:
    """Said of one step, that a machine is working on it."""
    return key_of(text) in _RUNNING


def _says_open(word: str) -> bool:
    if word.startswith(_STEMS["open"]) or _ORDER_STATES.get(word) == "open":
        return True
    # English names work that is under way by its “-ing”: Milling, At plating.
    under_way = word.endswith("ing") and not word.startswith(("ship", "invoic", "bill", "clos"))
    return under_way or _NEGATING_PREFIX.sub("", word).startswith(_STEMS["shipped"])
