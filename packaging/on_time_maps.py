"""Fit the bundled shops' and lessons' missing maps: python packaging/on_time_maps.py [--all]"""

import sys
from typing import get_args

from msgspec.structs import replace

from salesdesk.model.scenario import Policy
from salesdesk.model.scenario_file import bundled_names, load_bundled
from salesdesk.quoting.on_time_map import SHIPPED, keep_map, map_name
from salesdesk.simulation.on_time_fit import fit_table
from salesdesk.training.lesson import bundled_lessons


def main() -> None:
    bundled = {name: load_bundled(name) for name in bundled_names()}
    variants = [
        (n, replace(shop, policy=p)) for p in get_args(Policy) for n, shop in bundled.items()
    ]
    variants += [(lesson.title, lesson.shop) for lesson in bundled_lessons()]
    shops = {map_name(shop): (name, shop) for name, shop in variants}
    for path in SHIPPED.glob("*.json"):
        if path.name not in shops or "--all" in sys.argv:
            path.unlink()
    for file, (name, shop) in shops.items():
        if not (SHIPPED / file).exists():
            keep_map(shop, fit_table(shop), SHIPPED)
            print(f"{file}: {name} under {shop.policy}", flush=True)


if __name__ == "__main__":
    main()
