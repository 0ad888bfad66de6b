"""How much of a shop can be simulated in some seconds."""

from datetime import timedelta

from msgspec.structs import replace

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.packing import CALENDAR_START

# An inquiry costs time in proportion to the book. Shops with a longer one get fewer.
_USUAL_BOOK = 80


def inquiries_a_day(shop: Scenario) -> float:
    """Never quite 0, so that it can be divided by."""
    return max(sum(each.arrival_rate for each in shop.classes), 1e-9)


def days_a_year(shop: Scenario) -> float:
    start = shop.time.local(CALENDAR_START)
    return shop.time.days_between(start, start + timedelta(days=365))


def warm_up_days(shop: Scenario) -> float:
    """Longer than nearly any order stays."""
    return 1.25 * longest_patience(shop)


def routed_inquiries(shop: Scenario, usual: float) -> float:
    """As many as take the time of `usual` inquiries in a shop with a book of the usual length."""
    return usual / max(inquiries_a_day(shop) * longest_patience(shop) / _USUAL_BOOK, 1.0)


def winnable(shop: Scenario) -> Scenario:
    """Without the inquiries that no date would win, which change nothing and only take time."""
    classes = (replace(each, arrival_rate=each.order_rate, win_rate=1.0) for each in shop.classes)
    return replace(shop, classes=tuple(classes))
