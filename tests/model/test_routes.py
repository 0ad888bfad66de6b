from datetime import timedelta

import pytest
from msgspec.structs import replace

from salesdesk import SalesdeskError, load_scenario, save_scenario
from salesdesk.floor.starting_book import starting_book, with_book
from salesdesk.model.inquiry import make_inquiry, resized
from salesdesk.model.loads import offered_loads
from salesdesk.support.folders import RESOURCES
from tests.routed_shops import machine_shop
from tests.shops import MONDAY

SHOP = (RESOURCES / "scenarios" / "three_mills.toml").read_text(encoding="utf-8")
ORDER = '\n[[orders]]\nclass = "rush"\ndue_in = 3\n'
STEPS = '[{ at = "Mills", days = 3 }]'


def outline(steps):
    return [(step.name, step.hours or step.days) for step in steps]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHOP.replace('at = "Mills"', 'at = "Mils"'), r"routes\[1\].steps\[1\].at: .* “Mils”"),
        (SHOP.replace(STEPS, "[]"), "the route “Milled” is empty"),
        (SHOP.replace(STEPS, '[{ wait = "Paint", days = 1 }]'), "“Milled” has only waits"),
        (SHOP.replace(STEPS, '[{ at = "Mills" }]'), "work at “Mills” must take some time"),
        (SHOP.replace(STEPS, f"[{STEPS[1:-1]}{f', {STEPS[1:-1]}' * 500}]"), "the limit is 500"),
        (SHOP.replace("machines = 3", "machines = 61"), "machines: must be at most 60"),
        (SHOP.replace("machines = 3", "machines = 0"), "machines: must be at least 1"),
        (SHOP + (ORDER + "elapsed = 0\n") * 4, r"orders\[4\].*“Mills” than its 3 machines"),
        (SHOP + ORDER + 'route = "Turned"', r"orders\[1\].route: there is no route “Turned”"),
        (SHOP + ORDER + "step = 2", r"orders\[1\].step: must be from 1 to 1"),
        (SHOP.replace("late_cost = 600", 'late_cost = 6\nroutes = [["X", 1]]'), "no route “X”"),
        (SHOP + "".join(f'[[work_centres]]\nname = "C{n}"\n' for n in range(60)), "limit is 60"),
    ],
    ids=lambda value: value[:30] if len(value) < 99 else "",
)
def test_a_mistake_is_named(tmp_path, text, message):
    (tmp_path / "shop.toml").write_text(text, encoding="utf-8")
    with pytest.raises(SalesdeskError, match=message):
        load_scenario(tmp_path / "shop.toml")


@pytest.mark.parametrize(("name", "written"), [("case1", 1), ("sizes", 1), ("machine_shop", 2)])
def test_a_file_has_the_earliest_format_that_holds_it(tmp_path, name, written):
    save_scenario(load_scenario(name), tmp_path / "shop.toml")
    assert (tmp_path / "shop.toml").read_text().startswith(f"format = {written}\n")


def test_a_book_survives_being_saved_as_a_scenario(tmp_path):
    shop = machine_shop(12)
    book = starting_book(shop, MONDAY)
    own = make_inquiry(shop, "rush", ready=MONDAY + timedelta(2), transit=2)
    book = replace(book, orders=(replace(book.orders[0].at_step(1), inquiry=own), *book.orders[1:]))
    save_scenario(with_book(shop, book, MONDAY), tmp_path / "shop.toml")
    again = starting_book(load_scenario(tmp_path / "shop.toml"), MONDAY)
    was, is_now = ([(o.inquiry, o.present.number) for o in each.orders] for each in (book, again))
    assert is_now == was


def test_hours_scale_the_work_and_the_money_but_not_the_waits():
    shop = machine_shop()
    asked = make_inquiry(shop, "jobbing", route="anodised", hours=26.4)
    expected = [("Material", 3), ("Mills", 22.4), ("Anodising", 5), ("Inspection", 4)]
    assert outline(asked.steps) == expected
    assert (asked.size, asked.revenue, asked.route) == (pytest.approx(2), 4000, "Anodised")
    assert resized(asked, 1).steps == make_inquiry(shop, "jobbing", route="Anodised").steps


def test_a_material_date_replaces_a_leading_wait_or_goes_in_front():
    shop = machine_shop()
    for route, names in (("Milled", ["Mills", "Inspection"]), ("Repair", ["Lathes", "Mills"])):
        asked = make_inquiry(shop, "rush", route=route, ready=MONDAY, transit=2)
        assert [step.name for step in asked.steps] == ["Material", *names, "Transit"]
        assert (asked.material_ready, asked.transit_days, asked.steps[0].days) == (MONDAY, 2, 0)


def test_offered_load_is_the_work_asked_for_over_the_machines():
    assert offered_loads(load_scenario("three_mills")) == pytest.approx([0.35 * 0.8 + 0.8 * 1.125])
