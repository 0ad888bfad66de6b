from datetime import date

import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.model.centres import Absence, Crew, ExtraShift
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation import questions, rivals
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.fair_rivals import searched_rival
from salesdesk.simulation.investments import Investment
from salesdesk.simulation.plan import REPORTING, RunPlan
from salesdesk.simulation.rules import constant_lead_time
from salesdesk.simulation.variants import Variant
from salesdesk.support.errors import InputError
from salesdesk.support.progress import unwatched
from tests.routed_shops import overtime_shop, with_centre
from tests.simulation.brief import SAW_AND_MILL, shorten_searches, shorten_stages


@pytest.fixture(autouse=True)
def brief(monkeypatch, request):
    if not request.node.get_closest_marker("slow"):
        shorten_stages(monkeypatch)
        shorten_searches(monkeypatch, 600)


def tried(shop, *investment, stage=-1):
    variant = Variant(investments=(Investment(*investment),))
    return questions.side_by_side(shop, variant, unwatched, stage)


def test_the_centres_are_ranked_and_the_bottleneck_moves():
    answer = questions.what_to_add(SAW_AND_MILL, unwatched)
    assert answer.investments[0].name == answer.reference.outcome.bottleneck == "Mill"
    assert answer.rows[0].change.low > 0 and answer.rows[0].outcome.bottleneck == "Saw"
    assert not answer.rows[
        answer.investments.index(Investment("machines", "Packing", 1))
    ].change.beyond_noise


@pytest.mark.slow
def test_a_person_and_a_shift_are_ranked_beside_a_machine():
    shop = load_scenario("assembly_shop")
    shop = replace(shop, crews=(Crew("Machinists", 3),))
    answer = questions.what_to_add(shop, unwatched)
    gains = {
        (i.resource, i.name): r.change for i, r in zip(answer.investments, answer.rows, strict=True)
    }
    assert answer.reference.outcome.bottleneck == "Machinists"
    assert gains["people", "Machinists"].low > gains["machines", "Mills"].high
    assert gains["shift", "Mills"].low > gains["machines", "Mills"].high


def test_what_is_added_leaves_overtime_dated_shifts_and_absences():
    day = date(2027, 1, 16)
    shop = with_centre(
        overtime_shop(), "Mills", extra_shifts=(ExtraShift(date=day, hours=("8-12",), machines=3),)
    )
    shop = replace(shop, crews=(Crew("Machinists", 3, (Absence(first=day, last=day),)),))
    added = ("machines", "Mills", -1), ("shift", "Mills", 4), ("people", "Machinists", 1)
    after = Variant(investments=tuple(Investment(*each) for each in added)).of(shop)
    mills = after.centre("Mills")
    assert [(each.date, each.machines) for each in mills.extra_shifts] == [(day, 2), (None, None)]
    assert (mills.overtime, after.crews[0].away) == (
        shop.centre("Mills").overtime,
        shop.crews[0].away,
    )


def test_a_shift_follows_the_last_one_of_each_working_day():
    shop = Investment("shift", "Mills", 7, machines=1).made_in(load_scenario("assembly_shop"))
    shop = Investment("hours", "Mills", 3).made_in(shop)
    added = [(s.machines, s.hours, len(s.days)) for s in shop.centre("Mills").extra_shifts]
    assert added == [(1, ("16:00-23:00",), 5), (None, ("23:00-02:00",), 5)]
    nights = ExtraShift(days=("mon",), hours=("22:00-06:00",))
    before_nights = Investment("shift", "Mills", 4).made_in(
        with_centre(shop, "Mills", extra_shifts=(nights,))
    )
    assert before_nights.centre("Mills").extra_shifts[1].hours == ("16:00-20:00",)
    with pytest.raises(InputError, match="overlaps the shop's hours"):
        Investment("shift", "Mills", 8).made_in(shop)


def test_later_stages_narrow_the_interval():
    first, last = (tried(SAW_AND_MILL, "machines", "Mill", 1, stage=n) for n in (0, -1))
    assert (first.stage.is_last, last.stage.is_last) == (False, True)
    assert last.rows[0].change.half_width < first.rows[0].change.half_width


def test_no_wait_for_material_shortens_the_dates_of_the_same_customers():
    answer = tried(SAW_AND_MILL, "wait", "Material", 5)
    before, after = answer.reference.outcome, answer.rows[0].outcome
    assert after.inquiries == before.inquiries
    assert after.lead_time < before.lead_time - 1 and answer.rows[0].change.low > 0


def test_a_shorter_transit_shortens_the_dates():
    answer = tried(replace(SAW_AND_MILL, usual_transit=3), "transit", "", 3, stage=0)
    assert answer.rows[0].outcome.lead_time < answer.reference.outcome.lead_time - 1


def test_a_second_machine_is_compared_within_one_simulator():
    answer = tried(load_bundled("sample"), "machines", "", 1)
    before, after = answer.reference.outcome, answer.rows[0].outcome
    assert [each.scenario.work_centres[0].machines for each in (before, after)] == [1, 2]
    assert after.inquiries == before.inquiries and answer.rows[0].change.low > 0


@pytest.mark.parametrize("habit", ["standard", "by_class", "loading"])
def test_the_ranking_leads_with_how_the_shop_quotes(habit):
    answer = questions.ranking(replace(SAW_AND_MILL, quotes_today=habit), 12, unwatched, 0)
    assert [each.rule.name for each in answer.rivals] == ["loading", "by_class", "standard"]
    assert answer.leading.rule.name == habit
    assert (answer.leading is answer.stated) == (habit == "standard")


def test_a_shop_that_does_not_say_is_set_against_the_strongest_rival():
    answer = questions.ranking(SAW_AND_MILL, None, unwatched, 0)
    assert answer.leading.profit.mean == max(each.profit.mean for each in answer.rivals)


def test_rivals_are_searched_on_customers_who_are_never_reported_on(monkeypatch):
    purposes = set()

    def watched(shop, rule, plan, *rest):
        purposes.add(plan.purpose)
        return run_rule(shop, rule, plan, *rest)

    monkeypatch.setattr(rivals, "run_rule", watched)
    searched_rival(SAW_AND_MILL, "loading", seed=77)
    assert purposes and REPORTING not in purposes


def test_a_warm_up_removes_the_loss_of_starting_empty():
    rule, short = constant_lead_time(12), RunPlan(20, 100)
    steady = run_rule(SAW_AND_MILL, rule, RunPlan(3000, 2)).delivered / 6000
    assert run_rule(SAW_AND_MILL, rule, short).delivered / 2000 < 0.85 * steady
    warm = run_rule(SAW_AND_MILL, rule, RunPlan(20, 100, warm_up=20))
    assert warm.delivered / 2000 == pytest.approx(steady, rel=0.1)
