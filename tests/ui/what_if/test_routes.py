from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from salesdesk.desk.desk import Desk
from salesdesk.desk.sample import MACHINE_SHOP, open_sample
from salesdesk.simulation.investments import Investment, Payback
from salesdesk.simulation.outcome import Estimate
from salesdesk.simulation.questions import ComparedRun
from salesdesk.simulation.variants import Variant
from salesdesk.ui.what_if.investment_wording import payback_sentence
from salesdesk.ui.what_if.page import WhatIfPage
from salesdesk.ui.what_if.ranking import _counted_back
from salesdesk.ui.what_if.saved import SaveDialog
from tests.simulation.brief import SAW_AND_MILL, shorten_searches, shorten_stages
from tests.ui.what_if.driving import WAIT, answered, say_yes


@pytest.fixture
def page(qtbot, open_session, tmp_path, clock, monkeypatch):
    shorten_stages(monkeypatch)
    shorten_searches(monkeypatch, 600)
    shop = replace(SAW_AND_MILL, quotes_today="loading")
    page = WhatIfPage(open_session(Desk.create(tmp_path / "shop.desk", shop, clock)))
    qtbot.addWidget(page)
    page.resize(1280, 690)
    page.show()
    return page


def ask(page, question, place, once=0, a_year=0):
    dialog = page.levers.investments.edit(None)
    dialog.question.show_value(question)
    dialog.question.activated.emit(0)
    dialog.place.show_value(place)
    dialog.cost_once.setValue(once)
    dialog.cost_a_year.setValue(a_year)
    dialog.submit_button.click()
    return dialog


def test_a_machine_shows_its_gain_its_payback_and_the_next_bottleneck(qtbot, page):
    ask(page, "add", "Mill", 100_000, 10_000)
    view = answered(qtbot, page)
    assert (
        view.subject.text() == "Mill: 1 more machine · simulated"
        and "a year more" in view.headline.text()
    )
    assert "pays back in" in view.consequences.text()
    assert "moves from Mill" in view.consequences.text() and "to Saw" in view.consequences.text()
    figures = {cells[0]: cells[3] for cells in view.sheet().rows}
    net = figures["Gain a year, after its cost"]
    assert net == pytest.approx(figures["Margin a year"] - 10_000)
    page.levers.investments.remove(0)
    assert page.levers.variant == Variant()


def test_the_dialog_keeps_what_was_typed_and_turns_a_sale_into_money_in(page):
    refused = ask(page, "remove", "Saw", 500)
    assert "has 1 machine" in refused.problem.message.text() and refused.cost_once.value() == 500
    refused.reject()
    ask(page, "remove", "Packing", 500, 40)
    ask(page, "shift", "Mill")
    wanted = Investment("machines", "Packing", -1, -500, -40), Investment("shift", "Mill", 8)
    assert page.levers.variant.investments == wanted
    page.levers.investments.edit(0).submit_button.click()
    assert page.levers.variant.investments == wanted


def test_a_first_answer_is_shown_and_then_narrowed(qtbot, page):
    answers, view = page.answers, page.answers.view
    stop = answers.runner.busy_changed.connect(
        lambda busy: busy and view.next_stage == 1 and answers.progress.cancel_button.click()
    )
    answered(qtbot, page)
    answers.runner.disconnect(stop)
    assert answers.current and "More runs" in answers.notice.message.text()
    assert "4 runs" in view.note.text()
    answers.again.click()
    assert "8 runs" in answered(qtbot, page).note.text() and view.next_stage is None


def test_the_centres_and_the_rivals_are_ranked(qtbot, page):
    machines = answered(qtbot, page, "What to add")
    machines.cost_once.setValue(1000)
    lines = {c[0].removesuffix(": 1 more machine"): c[4] for c in machines.table.texts()}
    assert next(iter(lines)).startswith("Mill") and "Mill" in machines.headline.text()
    assert (lines["Mill"], lines["Packing"]) == ("1 month", "gain within the noise")
    rules = answered(qtbot, page, "Rules")
    assert "finite loading" in rules.headline.text()
    assert {"On time: Rush", "On time: Standard"} < set(rules.sheet().headings)
    assert rules.table.rowCount() == 6


def test_a_rivals_margin_is_counted_back_from_the_desks_as_in_the_report():
    answer = SimpleNamespace(
        reference=ComparedRun(None, Estimate(1_358_408, 10_000), None), decimals=-4
    )
    rival = ComparedRun(None, Estimate(1_113_972, 12_000), Estimate(-244_436, 11_500))
    assert round(_counted_back(answer, rival).profit.mean, -4) == 1_360_000 - 240_000


def test_a_saved_variant_says_that_its_centre_has_gone(qtbot, page):
    variant = Variant(investments=(Investment("machines", "Lathes", 1, 5000),))
    page.levers.set_variant(variant)
    page.saved.save_button.click()
    dialog = page.saved.findChild(SaveDialog)
    dialog.name.setText("Lathe")
    dialog.submit_button.click()
    qtbot.waitUntil(lambda: page.saved.variants == {"Lathe": variant})
    answered(qtbot, page)
    assert "no longer has the work centre “Lathes”" in page.answers.notice.message.text()


@pytest.mark.parametrize(
    ("sample", "name", "amount", "machines"), [((), "", 1, 2), ((MACHINE_SHOP,), "Mills", -2, 1)]
)
def test_applying_a_change_of_machines_keeps_the_open_orders(
    qtbot, open_session, clock, monkeypatch, sample, name, amount, machines
):
    page = WhatIfPage(open_session(open_sample(clock, "rep", *sample)))
    qtbot.addWidget(page)
    before = {order.reference: order.due for order in page.session.state.book.orders}
    page.levers.set_variant(Variant(investments=(Investment("machines", name, amount),)))
    say_yes(monkeypatch, "page")
    page.apply_button.click()
    qtbot.waitUntil(lambda: page.levers.variant == Variant(), timeout=WAIT)
    state = page.session.desk.state()
    assert state.scenario.work_centres[0].machines == machines
    assert {order.reference: order.due for order in state.book.orders} == before


@pytest.mark.parametrize(
    ("once", "net", "words"),
    [
        (120, 60, "pays back in 2 years (21 months to 2.4 years)"),
        (120, 5, "within the noise"),
        (120, -60, "never pays back"),
        (0, 60, "nothing to pay back"),
        (-120, -60, "uses up what it brings in after 2 years"),
    ],
)
def test_the_payback_in_words(once, net, words):
    assert words in payback_sentence(Payback(once, Estimate(net, 10)), str)
