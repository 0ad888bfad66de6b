import pytest
from msgspec.structs import replace

from salesdesk.model.centres import WorkCentre
from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.product import Product
from salesdesk.model.rescaling import with_calendar
from salesdesk.model.routes import ProductStep
from salesdesk.model.scenario_file import load_bundled
from salesdesk.model.shop_changes import Renames, with_centres, without_route

SHOP = replace(load_bundled("sample_machine_shop"), orders=())


def test_renames_chain_and_a_freed_name_is_not_confused_with_its_first_owner():
    first, second, third = (Renames(centres=each) for each in ({"A": "B"}, {"A": "C"}, {"B": "D"}))
    assert first.then(second).then(third).centres["A"] == "D"


def test_a_removed_routes_share_goes_to_its_successor():
    shop = replace(SHOP, classes=(replace(SHOP.classes[0], routes=()), *SHOP.classes[1:]))
    after = without_route(shop, "Milled", "Anodised")
    assert after.usual_route("Rush").name == "Anodised"
    assert dict(after.classes[1].routes) == {"Anodised": 0.65, "Turned and milled": 0.35}
    assert after.find_product("Valve block").route == "Anodised"


def test_a_products_own_steps_survive_the_first_work_centre():
    steps = (ProductStep(wait="Blanks", days=2), ProductStep(hours_each=1))
    product = Product(name="Gear", price=9, margin=4, steps=steps)
    shop = with_centres(
        replace(load_bundled("sample"), products=(product,)), [WorkCentre("Hob", 2)]
    )
    assert [step.name for step in shop.products[0].steps] == ["Blanks", "Hob"]


@pytest.mark.parametrize("calendar", [None, Calendar(WeekHours(*[("06:00-22:00",)] * 6), "UTC")])
def test_other_working_hours_keep_a_steps_hours(calendar):
    before, after = (make_inquiry(s, "Jobbing") for s in (SHOP, with_calendar(SHOP, calendar)))
    assert [step.hours for step in after.steps] == pytest.approx([s.hours for s in before.steps])
