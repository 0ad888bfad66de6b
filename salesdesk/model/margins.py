"""The margin that a price implies, for an inquiry that lists no products."""

from statistics import median

from salesdesk.model.scenario import Scenario

# For a shop with no price list to go by.
_ASSUMED_SHARE = 0.5


def usual_margin_share(scenario: Scenario, class_name: str) -> float:
    """Of the price: the class's own, or the middle one among the products at the class's prices."""
    customer_class = scenario.class_or_stand_in(class_name)
    if customer_class.margin_share is not None:
        return customer_class.margin_share
    markup = 1 + customer_class.markup
    shares = [
        1 - (product.price - product.margin) / (product.price * markup)
        for product in scenario.products
        if product.price * markup > 0
    ]
    share = round(median(shares), 2) if shares else 0.0
    return min(share, 1.0) if share > 0 else _ASSUMED_SHARE
