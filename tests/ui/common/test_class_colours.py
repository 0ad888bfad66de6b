from msgspec.structs import replace

from salesdesk.model.scenario_file import format_of, load_bundled, load_scenario, save_scenario
from salesdesk.ui.common.class_colours import colour_numbers, with_class, without_class


def test_a_class_keeps_its_colour_and_a_newcomer_gets_the_free_one(tmp_path):
    shop = load_bundled("case1")
    three = [replace(shop.classes[0], name=name) for name in "ABC"]
    assert format_of(replace(shop, classes=tuple(without_class(three, 2)))) == 1
    save_scenario(replace(shop, classes=tuple(without_class(three, 0))), tmp_path / "shop.toml")
    stored = load_scenario(tmp_path / "shop.toml")
    assert (colour_numbers(stored.classes), format_of(stored)) == ([1, 2], 2)
    assert colour_numbers(with_class(stored.classes, stored.classes[0])) == [1, 2, 0]
