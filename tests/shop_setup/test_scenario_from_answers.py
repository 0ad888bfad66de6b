import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.model.centres import WorkCentre
from salesdesk.model.inquiry import in_shop, make_inquiry
from salesdesk.model.loads import offered_loads
from salesdesk.model.routes import Step
from salesdesk.model.scenario_file import load_bundled
from salesdesk.shop_setup.plausibility import doubts
from salesdesk.shop_setup.routes_from_answers import CentreAnswers, WaitAnswers, route_mix
from salesdesk.shop_setup.scenario_from_answers import (
    ClassAnswers,
    FloorAnswers,
    one_machine_shop,
    with_floor,
)

MILLS = CentreAnswers(WorkCentre("Mills", 3), 14, 0.8)
LATHES = CentreAnswers(WorkCentre("Lathes", 2), 10, 0.5)


def shop(floor, inquiries=10):
    one_machine = one_machine_shop(
        name="Ours",
        currency="USD",
        calendar=load_bundled("sample").calendar,
        job_hours=floor.step_hours,
        job_cv=0.3,
        on_time=0.85,
        classes=[ClassAnswers("Regular", inquiries, 1000, 200, 10, 20)],
    )
    return with_floor(one_machine, floor)


@pytest.mark.parametrize("seed", range(20))
def test_routes_give_every_centre_and_wait_its_share(seed):
    rng = np.random.default_rng(seed)
    shares = (rng.integers(10, 21, rng.integers(2, 9)) / 20).tolist()
    centres = [CentreAnswers(WorkCentre(f"C{n}"), 4, share) for n, share in enumerate(shares)]
    outside = [WaitAnswers(f"W{n}", 3, share=int(rng.integers(1, 101)) / 100) for n in range(2)]
    mix = route_mix(centres, WaitAnswers("Material", 2), outside, 8)
    wanted = {
        "Material": 1,
        **{c.centre.name: c.share for c in centres},
        **{w.name: w.share for w in outside},
    }
    for name, share in wanted.items():
        taking = (part for route, part in mix if name in [step.name for step in route.steps])
        assert sum(taking) == pytest.approx(share)
    assert len({route.name for route, _ in mix}) == len(mix)
    assert sum(share > 0 for _, share in mix) <= 3 * (len(centres) + 1)


def test_there_is_plain_turning_and_coating_comes_before_inspection():
    shares = {"Saw": 1, "Lathes": 0.6, "Mills": 0.8, "Grinder": 0.6, "Inspection": 1}
    centres = [CentreAnswers(WorkCentre(name), 4, share) for name, share in shares.items()]
    coating = WaitAnswers("Coating", 3, share=0.3, before="Inspection")
    routes = [[s.name for s in r.steps] for r, _ in route_mix(centres, None, [coating], 8)]
    assert ["Saw", "Lathes", "Inspection"] in routes
    assert {route[-1] for route in routes} == {"Inspection"}
    assert {route[-2] for route in routes if "Coating" in route} == {"Coating"}


def test_loads_are_hours_asked_over_hours_there():
    ours = shop(FloorAnswers([MILLS, LATHES]))
    assert offered_loads(ours) == pytest.approx([10 * 0.8 * 14 / 120, 10 * 0.5 * 10 / 80])
    assert doubts(ours) == []


def test_only_one_machine_with_no_waits_is_the_papers_shop():
    saw = [CentreAnswers(WorkCentre("Saw"), 6)]
    assert (shop(FloorAnswers(saw)).work_centres, shop(FloorAnswers(saw)).processing.mean) == (
        (),
        0.75,
    )
    assert shop(FloorAnswers(saw, transit=1)).work_centres == (WorkCentre("Saw"),)


def test_the_usual_transit_applies_unless_an_inquiry_states_its_own():
    ours = shop(FloorAnswers([MILLS, LATHES], transit=2))
    usual = make_inquiry(ours, "Regular")
    assert usual.steps == ours.route_steps(ours.usual_route("Regular"))
    assert usual.steps == in_shop(ours, replace(usual, steps=())).steps
    stated = [{}, {"transit": 0}, {"transit": 5}, {"steps": [Step(at="Mills", hours=3)]}]
    assert [make_inquiry(ours, "Regular", **each).transit_days for each in stated] == [2, 0, 5, 0]


@pytest.mark.parametrize(
    ("inquiries", "material", "words"),
    [
        (30, 1, "“Mills” is asked for 2.8 times"),
        (2, 1, "idle 81%"),
        (10, 19, "Hardly any “Regular”"),
    ],
)
def test_implausible_figures_are_named(inquiries, material, words):
    [doubt] = doubts(
        shop(FloorAnswers([MILLS, LATHES], WaitAnswers("Material", material)), inquiries)
    )
    assert words in doubt


def test_the_example_customers_allow_for_the_longest_route():
    centres = [
        CentreAnswers(WorkCentre("Lathes", 2), 8, 0.5),
        CentreAnswers(WorkCentre("Mills"), 16),
    ]
    outside = [WaitAnswers("Anodising", 5, 7, 0.3)]
    floor = FloorAnswers(centres, WaitAnswers("Material", 3, 5), outside, transit=2)
    assert floor.days_beyond_one(8) == 3 + 1 + 2 + 5 + 2 - 1
    assert FloorAnswers([CentreAnswers(WorkCentre("Saw"), 4)]).days_beyond_one(8) == 0
