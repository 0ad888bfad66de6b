import pytest

from salesdesk import load_scenario
from salesdesk.model.inquiry import make_inquiry
from salesdesk.support.errors import InputError

SAMPLE = load_scenario("sample")
ITEMS = [("spur gear", 50), ("Worm wheel", 4)]


def test_a_size_scales_the_classs_money():
    inquiry = make_inquiry(SAMPLE, "standard", size=2.5)
    assert (inquiry.revenue, inquiry.late_cost, inquiry.price) == (5500, 2000, None)


def test_lines_give_size_price_and_revenue():
    inquiry = make_inquiry(SAMPLE, "Standard", items=ITEMS)
    assert inquiry.size == pytest.approx((1 + 50 * 0.14 + 2 + 4 * 0.5) / 8)
    assert (inquiry.price, inquiry.revenue) == (50 * 96 + 4 * 400, 50 * 44 + 4 * 184)


def test_a_markup_or_a_discount_goes_straight_to_the_margin():
    assert make_inquiry(SAMPLE, "Rush", items=ITEMS).revenue == pytest.approx(2936 + 0.27 * 6400)
    assert make_inquiry(SAMPLE, "Standard", items=ITEMS, price=6000).revenue == 2936 - 400


def test_overrides_win():
    inquiry = make_inquiry(SAMPLE, "Standard", items=ITEMS, revenue=10, late_cost=0)
    assert (inquiry.revenue, inquiry.late_cost) == (10, 0)


@pytest.mark.parametrize(
    ("details", "field"),
    [({"size": 0}, "size"), ({"items": [("Cog", 1)]}, "product"), ({"late_cost": -1}, "late_cost")],
)
def test_nonsense_names_its_field(details, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        make_inquiry(SAMPLE, "Rush", **details)
