import csv

import pytest
from msgspec.structs import replace
from PySide6.QtGui import QImage

from salesdesk.desk.desk import Desk
from salesdesk.model.scenario_file import load_bundled, load_scenario
from salesdesk.simulation import study
from salesdesk.simulation.variants import Variant
from salesdesk.ui.what_if.page import WhatIfPage
from salesdesk.ui.what_if.saved import SaveDialog
from tests.simulation.brief import shorten_searches
from tests.simulation.uneven import UNEVEN_SHOP
from tests.ui.what_if.driving import WAIT, answered, say_yes

FORMULA = "=1+1 <b>急ぎ</b>"


@pytest.fixture
def open_page(qtbot, open_session, tmp_path, clock, monkeypatch):
    shorten_searches(monkeypatch, 10_000)

    def open_on(scenario):
        page = WhatIfPage(open_session(Desk.create(tmp_path / "shop.desk", scenario, clock)))
        qtbot.addWidget(page)
        page.resize(1280, 690)
        page.show()
        answered(qtbot, page)
        return page

    return open_on


@pytest.fixture
def page(open_page):
    shop = load_bundled("three_classes")
    classes = (replace(shop.classes[0], name=FORMULA), *shop.classes[1:])
    return open_page(replace(shop, classes=classes, standard_lead_time=8))


def test_a_slider_changes_the_variant_and_never_the_desk(qtbot, page):
    revision = page.session.desk.revision()
    assert "Move a slider" in page.answers.view.headline.text()
    page.levers.sliders["capacity"].setValue(24)
    assert not page.answers.export_table.isEnabled()
    view = answered(qtbot, page)
    assert "a year more" in view.headline.text()
    assert view.subject.text() == "Capacity +20% · simulated"
    assert f"Win rate: {FORMULA}" in [cells[0] for cells in view.table.texts()]
    assert page.session.desk.revision() == revision
    page.reset_button.click()
    assert page.levers.variant == Variant()


def test_a_class_that_never_orders_has_no_lead_time(qtbot, page):
    page.levers.sliders["min_on_time"].setValue(99)
    lines = {cells[0]: cells[2:] for cells in answered(qtbot, page).table.texts()}
    assert lines[f"Lead time in days: {FORMULA}"] == ["–", "–"]


def test_the_ranking_marks_a_rule_that_could_not_be_calibrated(qtbot, open_page, tmp_path):
    (tmp_path / "shop.toml").write_text(UNEVEN_SHOP)
    view = answered(qtbot, open_page(load_scenario(tmp_path / "shop.toml")), "Rules")
    marked = [cells[0] for cells in view.table.texts() if "*" in cells[0]]
    assert any("one lead time" in name for name in marked)
    assert all(name.startswith("Textbook") for name in marked)
    assert "CONS" in view.details.text.text() and "CONS" not in str(view.table.texts())
    assert "not like for like" in view.note.text()


def test_a_shop_of_one_machine_has_no_wait_to_shorten(page):
    dialog = page.levers.investments.edit(None)
    dialog.question.show_value("wait")
    dialog.question.activated.emit(0)
    assert not dialog.submit_button.isEnabled()


def test_a_slider_moved_back_is_no_change(page):
    slider = page.levers.sliders["variability"]
    slider.setValue(10)
    assert page.levers.variant == Variant(variability=0.5)
    slider.setValue(20)
    assert page.levers.variant == Variant()


def test_every_tab_answers(qtbot, page, monkeypatch):
    monkeypatch.setattr(study.run_study, "__defaults__", (2, 1, None))
    expected = [
        ("Rules", "more than a standard lead time of 8 working days", 12),
        ("Sweep", "Demand from −50% to +100%", 9),
        ("On-time minimum", "There is no minimum", 8),
        ("Wrong estimates", "25% off loses at most", 5),
        ("The paper's study", "in every case", 42),
    ]
    for tab, words, rows in expected:
        view = answered(qtbot, page, tab)
        assert words in view.headline.text()
        assert view.table.rowCount() == len(view.sheet().rows) == rows
    assert page.minimumSizeHint().width() < 1280


def test_the_standard_lead_time_can_be_typed_or_found(qtbot, page):
    ranking = answered(qtbot, page, "Rules")
    ranking.standard.setValue(0)
    assert answered(qtbot, page).table.texts()[-1][0] == "Our standard: 0 days (overloaded)"
    ranking.find_best.click()
    answered(qtbot, page)
    assert 4 < ranking.standard.value() < 12


def test_cancelling_says_so_and_can_be_taken_back(qtbot, page):
    answers = page.answers
    page.levers.sliders["demand"].setValue(30)
    answers.progress.cancel_button.click()
    page.session.changed.emit()
    assert not answers.runner.busy and not answers.current
    assert "earlier settings" in answers.notice.message.text()
    answers.again.click()
    assert answered(qtbot, page).subject.text() == "Demand +50% · simulated"
    assert answers.notice.isHidden()


def test_a_variant_past_the_limits_is_explained(qtbot, page):
    page.levers.set_variant(Variant(capacity=100, patience=100))
    answered(qtbot, page)
    assert "cannot be simulated" in page.answers.notice.message.text()
    assert not page.answers.export_picture.isEnabled()


def test_variants_are_saved_opened_and_deleted(qtbot, page, monkeypatch):
    saved, variant = page.saved, Variant(demand=1.3, min_on_time=0.9)
    page.levers.set_variant(variant)
    saved.save_button.click()
    dialog = saved.findChild(SaveDialog)
    dialog.submit_button.click()
    assert "must not be empty" in dialog.problem.message.text()
    dialog.name.setText("Busy / 100% & more")
    dialog.submit_button.click()
    qtbot.waitUntil(lambda: saved.name == "Busy / 100% & more")
    page.reset_button.click()
    assert saved.name == "" and not saved.delete_button.isEnabled()
    saved.choice.setCurrentIndex(0)
    saved.choice.activated.emit(0)
    assert page.levers.variant == variant
    say_yes(monkeypatch, "saved")
    saved.delete_button.click()
    qtbot.waitUntil(lambda: not saved.variants)


def test_applying_needs_a_yes_and_then_resets_the_sliders(qtbot, page, monkeypatch):
    session, variant = page.session, Variant(demand=1.5)
    wanted = variant.of(session.scenario)
    page.levers.set_variant(variant)
    say_yes(monkeypatch, "page", False)
    page.apply_button.click()
    assert session.parameters.draft is None
    say_yes(monkeypatch, "page")
    page.apply_button.click()
    qtbot.waitUntil(lambda: page.levers.variant == Variant(), timeout=WAIT)
    assert session.desk.state().scenario == wanted
    assert answered(qtbot, page).shop == wanted


def test_exports(page, tmp_path, monkeypatch):
    folder = [tmp_path]
    chooser = "salesdesk.ui.what_if.answers.choose_save_path"
    monkeypatch.setattr(chooser, lambda parent, title, name, kinds: folder[0] / name)
    for _ in range(2):
        page.answers.export_table.trigger()
        page.answers.export_picture.trigger()
        folder[0] = tmp_path / "missing"
    text = (tmp_path / "What-if, Compare.csv").read_text(encoding="utf-8-sig")
    headings, profit, *_ = csv.reader(text.splitlines())
    assert headings == ["Figure", "As now", "Variant", "Change", "Simulated for"]
    assert float(profit[1]) == pytest.approx(410_000, rel=0.03)
    assert QImage(str(tmp_path / "What-if, Compare.png")).width() > 900
    assert ["cannot be written" in problem for problem in page.session.problems] == [True, True]
