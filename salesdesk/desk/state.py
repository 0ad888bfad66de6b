"""What a desk holds at one revision, apart from its history, and the keys it is kept under."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from salesdesk.desk.store.records import ORDERS, Records, documents
from salesdesk.model.checks import Frozen, check_range, refuse
from salesdesk.model.order_book import OrderBook, Stop, form_one_queue
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr

SETTINGS_KEY, SEQUENCE_KEY, STOPS_KEY = "settings", "sequence", "pauses"
SCENARIO = documents(Scenario)
SEQUENCE = documents(list[str])
STOPS = documents(tuple[Stop, ...])
PARTS_KEY, PARTS = "imported parts", documents(tuple[str, ...])
OPENING_KEY, OPENING = "next_opening", documents(datetime)


class Settings(Frozen, frozen=True):
    """The desk's own choices, shared by all its reps."""

    sample: bool = False
    address: str = ""
    terms: str = ""
    """The small print at the foot of a quote document."""
    logo: bytes = b""
    """A PNG image."""
    quote_days: int = 7
    """Calendar days for which a saved quote is good, unless the rep says otherwise."""
    at_risk_below: float = 0.7
    lead_time_in_weeks: bool = False
    corrects_itself: bool = False
    """Hours and delays that the record calls for are put in force without a click."""

    def __post_init__(self) -> None:
        check_range("quote_days", self.quote_days, 0, 365)
        check_range("at_risk_below", self.at_risk_below, 0, 1)
        for field, text in (("address", self.address), ("terms", self.terms)):
            if len(text) > 600 or text.count("\n") > 7:
                raise refuse(field, tr("must fit in 8 lines and 600 characters"))


SETTINGS = documents(Settings)
# A default is not stored, so to change it would change the desks that are in use.
NEW_SETTINGS = Settings(quote_days=30)


@dataclass(frozen=True)
class DeskState:
    revision: int
    scenario: Scenario
    book: OrderBook
    settings: Settings
    undo: str | None
    """What this rep's next undo would take back."""
    redo: str | None
    imported_parts: tuple[str, ...] = ()


def read_book(records: Records) -> OrderBook:
    """As stored. The sequence is only a ranking: an undo may leave it short or stale."""
    ranks = {key: rank for rank, key in enumerate(records.get(SEQUENCE, SEQUENCE_KEY) or [])}
    orders = records.all(ORDERS, ORDERS.table.c.status.in_(["open", "held"]))
    orders.sort(key=lambda order: (ranks.get(order.reference, len(ranks)), order.booked_at))
    if form_one_queue(orders):
        orders.sort(key=lambda order: not order.running)
    stops = records.get(STOPS, STOPS_KEY) or ()
    return OrderBook(tuple(orders), stops, records.get(OPENING, OPENING_KEY))


def merge_sequences(earlier: list[str], present: list[str]) -> list[str]:
    """The present one stays. What only the earlier one has slips in behind its old neighbour."""
    present_set, behind = set(present), defaultdict[str | None, list[str]](list)
    neighbour = None
    for reference in earlier:
        if reference in present_set:
            neighbour = reference
        else:
            behind[neighbour].append(reference)
    return behind[None] + [each for kept in present for each in (kept, *behind[kept])]
