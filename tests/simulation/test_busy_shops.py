"""The congestion cost where it matters most, what the shop chooses, and fair rivals."""

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.demonstration.comparison import compare_years
from salesdesk.desk.desk import Desk
from salesdesk.desk.shared_map import share_map
from salesdesk.model.scenario_file import format_of, load_bundled
from salesdesk.quoting.fcfs.problems import head_starts
from salesdesk.quoting.fcfs.shares import day_prices
from salesdesk.quoting.on_time_map import PolicyChoice, keep_map, kept_map
from salesdesk.simulation import questions
from salesdesk.simulation.congestion_choice import choose
from salesdesk.simulation.fair_rivals import searched_rival
from salesdesk.simulation.investments import Investment
from salesdesk.simulation.outcome import difference
from salesdesk.simulation.rules import RIVAL_RULES, Rule
from salesdesk.simulation.runs import simulate
from salesdesk.simulation.variants import Variant
from salesdesk.support.progress import unwatched
from tests.shops import with_classes
from tests.simulation.busy import STUDY, long_run, on_time_with_all_futures, shop_of

MACHINE_SHOP, SAMPLE = load_bundled("machine_shop"), load_bundled("sample")
KEY_SHOP = replace(load_bundled("sample_machine_shop"), orders=())


def test_a_head_start_is_half_of_what_clears_before_work_arrives():
    anodised = with_classes(MACHINE_SHOP, routes=(("Anodised", 1.0),), sizes=((1.0, 1.0),))
    assert head_starts(anodised) == pytest.approx([0.5 * 3 * 3, 0, 0.5 * (3 + 1.4 + 5)])
    assert not head_starts(SAMPLE).any()


def test_a_day_is_worth_what_the_last_order_to_fit_pays_for_it():
    """Three mills are asked for two days of work a day at 3,000, and two at 1,000."""
    work = np.array([[1.0, 0.1, 0.0], [1.0, 0.1, 0.0]])
    mills, lathes, _ = day_prices(MACHINE_SHOP, np.array([2.0, 2.0]), np.array([3e3, 1e3]), work)
    assert mills + 0.1 * lathes == pytest.approx(1000, rel=0.03) and lathes < 0.05 * mills


@pytest.mark.chooses
def test_a_press_shop_chooses_prices_and_one_machine_keeps_its_exact_cost():
    assert choose(shop_of({"scenario": "press_shop", "demand": 2})).by_price
    assert choose(load_bundled("three_classes")) == PolicyChoice()
    own = choose(SAMPLE)
    assert (own.by_price, own.weight) == (False, 1) and 0.85 < min(own.minimums) < 0.95


def test_all_reps_get_the_choice_that_one_of_them_found(where, clock, tmp_path, monkeypatch):
    shop = with_classes(MACHINE_SHOP, arrival_rate=0.9)
    found = replace(kept_map(MACHINE_SHOP).table, choice=PolicyChoice(by_price=True, weight=1.15))
    with Desk.create(where, shop, clock, "first") as desk:
        before, revision = desk.situation().solution, desk.revision()
        keep_map(shop, found)
        share_map(desk.database, desk.rep)
        assert (desk.revision(), desk.state().undo) == (revision, None)
    monkeypatch.setenv("SALESDESK_HOME", str(tmp_path / "another computer"))
    with Desk.open(where, clock, "second") as desk:
        solution = desk.situation().solution
    assert (solution.on_time_map.table, solution.weight_under("h2")) == (found, 1.15)
    assert solution.profit_per_day != before.profit_per_day


def test_with_key_accounts_h2_beats_h1_and_serves_them():
    shop = Variant(demand=1.5).of(KEY_SHOP)
    h2, h1 = (long_run(shop, Rule(name), 4000, runs=4) for name in ("h2", "h1"))
    assert difference(h2, h1).low > 0
    assert h2.classes["Contract"].win_rate > 0.95 and h2.classes["Contract"].lead_time > 15


def test_a_rival_must_serve_key_accounts_too():
    busy = Variant(demand=1.5).of(SAMPLE)
    *others, economy = busy.classes
    key = replace(busy, classes=(*others, replace(economy, always_quote=True)))
    desk = simulate(key, "h2", days=1000).classes["Economy"].win_rate
    free, bound = (
        simulate(each, searched_rival(each, "by_class"), days=1000).classes["Economy"].win_rate
        for each in (busy, key)
    )
    assert free < desk - 0.2 and bound > desk - 0.08


def test_the_lead_times_that_a_shop_states_are_its_rival():
    rush, standard, economy = SAMPLE.classes
    classes = replace(rush, standard_lead_time=4), standard, replace(economy, standard_lead_time=20)
    shop = replace(SAMPLE, classes=classes)
    rival = compare_years(shop, years=8).baseline.rule
    assert rival.lead_times == (("Rush", 4), ("Standard", 10), ("Economy", 20))
    assert simulate(shop, "by_class", days=50).rule == rival and format_of(shop) == 3
    assert kept_map(shop) == kept_map(SAMPLE)


def test_a_payback_has_the_same_demand_on_both_sides():
    busier, hours = Variant(demand=1.5), Investment("hours", "", 0.01)
    found = questions.side_by_side(SAMPLE, busier.with_investments(hours), unwatched, stage=0)
    assert found.rows[0].change.mean > 50_000
    assert abs(found.gain_of_investments.mean) < 0.15 * found.rows[0].change.mean


def test_todays_margin_is_one_figure_everywhere():
    answers = (
        questions.side_by_side(SAMPLE, Variant(demand=1.2), unwatched).reference,
        questions.sweep(SAMPLE, Variant(), "demand", (0.8, 1.0, 1.2), unwatched).rows[1],
        questions.on_time_minimum_costs(SAMPLE, unwatched).rows[0],
        questions.misjudgements(SAMPLE, unwatched).reference,
        questions.ranking(SAMPLE, None, unwatched).reference,
    )
    report = compare_years(SAMPLE).desk.profit.mean
    assert [row.profit.mean for row in answers] == pytest.approx([report] * 5, rel=1e-12)


@pytest.mark.slow
@pytest.mark.chooses
@pytest.mark.parametrize("row", STUDY, ids=lambda row: f"{row['scenario']} {row['demand']}")
def test_h2_earns_what_the_independent_model_does(row):
    assert long_run(shop_of(row), Rule("h2"), 48_000).profit_over(1).mean >= 0.97 * row["h2"]


@pytest.mark.slow
@pytest.mark.chooses
def test_in_the_sample_machine_shop_more_demand_earns_more_and_no_rival_does_better():
    shop = Variant(demand=1.5).of(KEY_SHOP)
    usual, desk = (long_run(each, Rule("h2"), 12_000) for each in (KEY_SHOP, shop))
    assert desk.profit_over(1).low > usual.profit_over(1).high
    for name in RIVAL_RULES:
        assert difference(desk, long_run(shop, searched_rival(shop, name), 12_000)).low > 0


@pytest.mark.slow
def test_each_class_keeps_its_minimum_with_as_many_futures_as_the_desk_draws():
    shop = load_bundled("six_machines")
    kept = on_time_with_all_futures(shop, 8000)
    assert all(kept[each.name] > each.min_on_time - 0.01 for each in shop.classes)
