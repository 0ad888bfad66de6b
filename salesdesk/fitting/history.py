"""Everything that a desk knows of its past."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from salesdesk.model.history import LoggedWork, Quote
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario


@dataclass(frozen=True, eq=False)
class History:
    quotes: Sequence[Quote]
    work: Sequence[LoggedWork]
    finished: Sequence[Order]
    now: datetime

    def __bool__(self) -> bool:
        return bool(self.quotes or self.work or self.finished)

    def by_class(self, scenario: Scenario) -> dict[str, list[Quote]]:
        """Quotes of a class that the shop no longer has are left out."""
        groups: dict[str, list[Quote]] = {
            customer_class.name: [] for customer_class in scenario.classes
        }
        for quote in self.quotes:
            groups.get(quote.inquiry.class_name, []).append(quote)
        return groups
