"""Customers who are alike in margin, cost of lateness and patience."""

from numpy.typing import ArrayLike

from salesdesk.model import checks
from salesdesk.model.acceptance import Curve
from salesdesk.model.checks import MOST_MONEY, Frozen, check_range, refuse
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

LONGEST_ANSWER_DAYS = 250
# A date that is called safe, as for a key account where none pays, is met at least this often.
SAFE_CHANCE = 0.85


def _check_shares(field: str, shares: list[float]) -> None:
    for share in shares:
        check_range(tr("{field} (share)", field=field), share, 0, 1)
    if abs(sum(shares) - 1) > 0.015:
        raise refuse(field, tr("the shares must add up to 1, not {total:g}", total=sum(shares)))


class CustomerClass(Frozen, frozen=True):
    name: str
    arrival_rate: float
    revenue: float
    late_cost: float
    acceptance: Curve
    sizes: tuple[tuple[float, float], ...] = ((1.0, 1.0),)
    min_on_time: float = 0.0
    markup: float = 0.0
    """What this class pays over the products' list prices: 0.25 is a quarter more."""
    routes: tuple[tuple[str, float], ...] = ()
    """Names and shares. By default every order takes the shop's first route."""
    always_quote: bool = False
    """Key accounts: they get a date even where declining would earn more."""
    colour: int | None = None
    """Its place in the palette, from 1. By default, its place among the classes."""
    margin_share: float | None = None
    """Of the price, for an inquiry that has a price and lists no products."""
    win_rate: float = 1.0
    """The share who order even at the shortest lead time. It multiplies `acceptance`."""
    answer_days: float = 0.0
    """The mean working days from a quote to its order."""
    standard_lead_time: float | None = None
    """What the class is quoted without the desk. Only comparisons use it."""

    def __post_init__(self) -> None:
        checks.check_text("name", self.name, required=True)
        check_range("arrival_rate", self.arrival_rate, 0, 1e5)
        check_range("revenue", self.revenue, 0, MOST_MONEY / checks.LARGEST_SIZE)
        check_range("late_cost", self.late_cost, 0, MOST_MONEY / checks.LARGEST_SIZE)
        check_range("min_on_time", self.min_on_time, 0, 0.999)
        check_range("markup", self.markup, -0.9, 10)
        check_range("win_rate", self.win_rate, 0, 1)
        check_range("answer_days", self.answer_days, 0, LONGEST_ANSWER_DAYS)
        check_range("standard_lead_time", self.standard_lead_time or 0.0, 0, checks.MOST_DAYS)
        if self.margin_share is not None:
            check_range("margin_share", self.margin_share, 0, 1)
        if self.colour is not None:
            check_range("colour", self.colour, 1, checks.MOST_CLASSES)
        if self.late_cost == 0 and self.min_on_time == 0:
            cause = tr(
                "must be above 0 unless min_on_time is set: "
                "if lateness is free, the best promise is always “now”"
            )
            raise refuse("late_cost", cause)
        checks.check_count("sizes", len(self.sizes), checks.MOST_SIZES)
        for size, _ in self.sizes:
            check_range(tr("sizes (size)"), size, checks.SMALLEST_SIZE, checks.LARGEST_USUAL_SIZE)
        _check_shares("sizes", [share for _, share in self.sizes])
        if self.routes:
            checks.check_distinct("routes", [name for name, _ in self.routes])
            _check_shares("routes", [share for _, share in self.routes])

    @property
    def order_rate(self) -> float:
        """The inquiries a day that a date can win or lose."""
        return self.arrival_rate * self.win_rate

    @property
    def safe_chance(self) -> float:
        return self.min_on_time or SAFE_CHANCE

    def chance_of_order(self, lead_time: ArrayLike) -> Floats:
        return self.win_rate * self.acceptance.probability(lead_time)

    @property
    def size_mix(self) -> list[tuple[float, float]]:
        """The sizes that occur, with shares that add up to exactly 1."""
        total = sum(share for _, share in self.sizes)
        return [(size, share / total) for size, share in self.sizes if share > 0]

    @property
    def mean_size(self) -> float:
        return sum(size * share for size, share in self.size_mix)
