"""H2 as demand grows: python -m benchmarks.busy_shops [study|rivals|minimums]

The results depend on the seed and not on the computer. No choice was made on these customers.
"""

import sys

from msgspec.structs import replace

from benchmarks.measuring import scratch_home
from salesdesk.model.scenario_file import bundled_names, load_bundled
from salesdesk.simulation.fair_rivals import searched_rival
from salesdesk.simulation.investments import Investment
from salesdesk.simulation.outcome import difference
from salesdesk.simulation.rules import RIVAL_RULES, Rule
from salesdesk.simulation.variants import Variant
from tests.simulation.busy import STUDY, long_run, on_time_with_all_futures, shop_of

ROUTED = [name for name in bundled_names() if load_bundled(name).work_centres]


def study():
    for row in STUDY:
        found = long_run(shop_of(row), Rule("h2"), 48_000)
        margin, choice = found.profit_over(1), found.rule.choice
        print(
            f"{row['scenario']} times {row['demand']}: {margin.mean:,.0f} "
            f"± {margin.half_width:.0f}, "
            f"{margin.mean / row['h2']:.1%} of h2, {margin.mean / row['bound']:.0%} of the bound; "
            f"by price {choice.by_price}, weight {choice.weight}",
            flush=True,
        )


def rivals(inquiries=12_000):
    def lead(one, other):
        gain = difference(one, other).times(100 / abs(other.profit.mean))
        return f"{gain.mean:+.1f} ± {gain.half_width:.1f}%"

    for name in ROUTED:
        for demand in (0.7, 1, 1.5, 2):
            shop = Variant(demand=demand).of(replace(load_bundled(name), orders=()))
            desk = long_run(shop, Rule("h2"), inquiries)
            others = [Rule("h1"), *(searched_rival(shop, each) for each in RIVAL_RULES)]
            leads = [f"{r.name} {lead(desk, long_run(shop, r, inquiries))}" for r in others]
            if demand == 1:
                idlest = min(shop.centre_names, key=desk.busy.__getitem__)
                larger = Investment("machines", idlest, 1).made_in(shop)
                leads.append(
                    f"a free machine {lead(long_run(larger, Rule('h2'), inquiries), desk)}"
                )
            print(f"{name} times {demand}: {desk.profit_over(1).mean:,.0f};", *leads, flush=True)


def minimums():
    for name in ROUTED:
        shop = load_bundled(name)
        if any(each.min_on_time for each in shop.classes):
            kept = on_time_with_all_futures(shop, 8000)
            if any(kept[each.name] < each.min_on_time + 0.02 for each in shop.classes):
                # That is within the noise of so short a run.
                kept = on_time_with_all_futures(shop, 48_000)
            pairs = (f"{kept[each.name]:.1%} of {each.min_on_time:.0%}" for each in shop.classes)
            print(name, *pairs, sep="; ", flush=True)


if __name__ == "__main__":
    with scratch_home():
        for part in (study, rivals, minimums):
            if part.__name__ in sys.argv or not sys.argv[1:]:
                part()
