import msgspec
import pytest
from msgspec.structs import replace

from salesdesk.model.processing import FixedTime, GammaTime, UniformTime
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation import questions
from salesdesk.simulation.variants import Variant
from salesdesk.support.progress import unwatched
from tests.shops import with_classes
from tests.simulation.test_same_as_desk import CURVES, JOBS

CASE1, SAMPLE = load_bundled("case1"), load_bundled("sample")


def test_no_change_is_the_shop_itself():
    assert Variant().of(SAMPLE) == SAMPLE


@pytest.mark.parametrize("job", JOBS.values())
def test_capacity_changes_the_mean_alone_and_variability_the_spread(job):
    shop = replace(SAMPLE, processing=job)
    faster = Variant(capacity=1.25).of(shop)
    assert (faster.processing.mean, faster.processing.cv) == pytest.approx(
        (job.mean / 1.25, job.cv)
    )
    size = shop.size_of(shop.products[0].hours_each)
    assert faster.size_of(faster.products[0].hours_each) == pytest.approx(size)
    steadier = Variant(variability=0.3).of(shop).processing
    assert (steadier.mean, steadier.cv) == pytest.approx((job.mean, 0.3))


@pytest.mark.parametrize(("cv", "family"), [(0, FixedTime), (0.5, UniformTime), (0.6, GammaTime)])
def test_variability_keeps_the_family_where_it_can(cv, family):
    assert isinstance(Variant(variability=cv).of(load_bundled("uniform")).processing, family)


@pytest.mark.parametrize("curve", CURVES)
def test_patience_stretches_every_curve(curve):
    longer = Variant(patience=1.5).of(with_classes(CASE1, acceptance=curve)).classes[0].acceptance
    assert longer.probability([3, 7.5, 12]) == pytest.approx(curve.probability([2, 5, 8]))


def test_a_class_with_free_lateness_keeps_a_minimum():
    shop = with_classes(CASE1, late_cost=0.0, min_on_time=0.9)
    assert Variant(min_on_time=0).of(shop).classes[0].min_on_time > 0


def test_doubling_all_money_doubles_the_profit():
    answer = questions.side_by_side(CASE1, Variant(margins=2, late_costs=2), unwatched)
    assert answer.days_a_year == 365
    assert answer.rows[0].change.mean == pytest.approx(answer.reference.profit.mean, rel=1e-3)


def test_a_higher_on_time_minimum_costs_more_and_is_kept():
    own, *rows = questions.on_time_minimum_costs(CASE1, unwatched).rows
    assert own.change.mean == 0
    changes = [row.change.mean for row in rows]
    assert changes == sorted(changes, reverse=True)
    for minimum, row in zip(questions.ON_TIME_MINIMUMS, rows, strict=True):
        for figures in (each for each in row.outcome.classes.values() if each.won):
            assert figures.promised_on_time >= minimum
            assert figures.on_time > minimum - 0.03


def test_misjudged_patience_loses_money():
    assert all(row.change.high < 0 for row in questions.misjudgements(CASE1, unwatched).rows[:2])


def test_a_saved_variant_keeps_the_released_key_for_the_on_time_minimum():
    assert msgspec.to_builtins(Variant(min_on_time=0.9)) == {"floor": 0.9}
    assert msgspec.convert({"floor": 0.9}, Variant).min_on_time == 0.9
