"""Something that the shop sells by the piece."""

from salesdesk.model import checks
from salesdesk.model.checks import MOST_MONEY, Frozen, check_range, refuse
from salesdesk.model.routes import ProductStep, check_steps
from salesdesk.support.i18n import tr


class Product(Frozen, frozen=True, kw_only=True):
    """Its hours are spread over its route, unless it has steps of its own.

    With a route and no hours, each piece takes what the route says.
    """

    name: str
    hours_each: float = 0.0
    price: float
    margin: float
    setup_hours: float = 0.0
    route: str = ""
    steps: tuple[ProductStep, ...] = ()

    def __post_init__(self) -> None:
        checks.check_text("name", self.name, required=True)
        check_range("hours_each", self.hours_each, 0, checks.MOST_HOURS)
        check_range("setup_hours", self.setup_hours, 0, checks.MOST_HOURS)
        check_range("price", self.price, 0, MOST_MONEY)
        check_range("margin", self.margin, -MOST_MONEY, MOST_MONEY)
        check_margin("margin", self.margin, self.price)
        if self.steps:
            check_steps(self.steps, tr("the product “{name}”", name=self.name))
            if self.route or self.hours_each or self.setup_hours:
                raise refuse("steps", tr("give either steps, or a route and hours; not both"))
        elif self.hours_each == self.setup_hours == 0 and not self.route:
            raise refuse("hours_each", tr("a product must take some time"))


def check_margin(field: str, margin: float, price: float) -> None:
    if margin > price:
        cause = tr("{margin:g} is above the price of {price:g}; it is the price less the costs")
        raise refuse(field, cause.format(margin=margin, price=price))
