from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.product import Product
from tests.shops import with_classes


def test_the_share_is_the_middle_products_at_the_classs_prices_or_else_half():
    shop = with_classes(load_scenario("sample"), markup=0.0)
    margins = {"A": 20, "B": 40, "C": 90}
    products = [
        Product(name=name, hours_each=1, price=100, margin=margin)
        for name, margin in margins.items()
    ]
    shop = replace(shop, products=tuple(products))
    assert usual_margin_share(shop, "Rush") == 0.4
    assert usual_margin_share(with_classes(shop, markup=0.5), "Rush") == 0.6
    assert usual_margin_share(replace(shop, products=()), "Rush") == 0.5
    assert usual_margin_share(with_classes(shop, margin_share=0.3), "Rush") == 0.3
