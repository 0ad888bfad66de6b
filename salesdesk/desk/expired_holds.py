"""An expired slot leaves the book but stays stored, because the clock may have been wrong."""

from collections.abc import Sequence

from salesdesk.desk.store import schema, trail
from salesdesk.desk.store.records import ORDERS, SCENARIO_KEY, Records
from salesdesk.model.orders import Order

_KEPT_FOR_ACTIONS = 200


def clear_away(records: Records, expired: Sequence[Order], *, undoing: bool) -> list[str]:
    """Remove the slots that must not come back, after an action. Gives the others' references."""
    if not expired:
        return []
    # The action closed its quote, or may have changed the class or the route that it names.
    quotes = records.changes.get(schema.quotes.name, {})
    shop_changed = SCENARIO_KEY in records.changes.get(schema.documents.name, {})
    outdated = {slot.reference for slot in expired if shop_changed or slot.quote in quotes}
    if undoing:
        outdated -= records.changes.get(schema.orders.name, {}).keys()
    records.put_many(ORDERS, dict.fromkeys(outdated))

    times = [entry.at for entry in trail.latest(records.connection, _KEPT_FOR_ACTIONS)]
    old = set()
    if len(times) == _KEPT_FOR_ACTIONS:
        earliest = min(times)
        old = {slot.reference for slot in expired if slot.held_until and slot.held_until < earliest}
    # Not part of the action, so its undo does not bring them back.
    Records(records.connection).put_many(ORDERS, dict.fromkeys(old))
    return [slot.reference for slot in expired if slot.reference not in outdated | old]
