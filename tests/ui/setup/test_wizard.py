import pytest

from salesdesk.ui.setup.wizard import SetupWizard
from tests.ui.driving import activate, click, dialog, pick, press, shown_text, type_into, until


@pytest.fixture
def wizard(qtbot):
    """At the step on machines. `.made` lists the shops that it hands over."""
    made = []
    wizard = SetupWizard(None, made.append)
    wizard.made = made
    wizard.show()
    activate(wizard)
    type_into(wizard.name, "Ours\r")
    yield wizard
    if not made:
        wizard.reject()


def type_along(*texts):
    """As a person fills a row: type over the selected field, then Tab."""
    for text in texts:
        press(*text.replace(" ", ""), "Tab")


def test_one_machine_leads_to_an_exact_first_quote_and_leaves_the_sample(window, open_window):
    click(window, "Set up my own shop")
    wizard = dialog(SetupWizard)
    click(wizard, "Next")
    assert "Shop's name: must not be empty" in shown_text(wizard)
    type_into(wizard.name, "Ours / Theirs")
    click(wizard, "Next")
    type_into(wizard.machines.machines.rows[0].hours, "4")
    click(wizard, "Next")
    click(wizard, "Next")
    click(wizard, "Next")
    wizard.classes.item(0, 8).setText("2")
    click(wizard, "Next")
    assert "Urgent: the longest wait must be more days" in shown_text(wizard)
    wizard.classes.item(0, 8).setText("6")
    click(wizard, "Next")
    click(wizard, "Next")
    click(wizard, "Make my desk")
    until(lambda: "Ours" in window.windowTitle())
    window.close()

    again = open_window()
    scenario = again.workspace.session.scenario
    assert (scenario.processing.mean, scenario.classes[1].order_rate) == (0.5, 0.6)
    assert (scenario.work_centres, scenario.classes[1].revenue) == ((), 1000)
    assert "sample" not in shown_text(again)
    assert "once the desk knows your open orders" in shown_text(again)


def test_a_new_desk_leads_on_to_importing(window, wizard, monkeypatch):
    asked = []
    monkeypatch.setattr("salesdesk.ui.exchange.actions.import_file", lambda *_: asked.append(True))
    window.desks.create(wizard.scenario())
    until(lambda: "Ours" in window.windowTitle() and window.workspace.banners.new_desk.isVisible())
    click(window.workspace.banners, "Import my open orders")
    assert asked


def test_three_mills_and_two_lathes_by_keyboard(wizard):
    type_along("MILLS", "3", "0.5", "14", "80")
    click(wizard, "Add other machines")
    type_along("LATHES", "2", "1", "10", "50")
    type_into(wizard.machines.overrun, "10\t")
    click(wizard, "Next")
    type_along("3")
    click(wizard, "Add a shift")
    [shift] = wizard.people.shifts.rows
    pick(shift.centre, "LATHES")
    type_into(shift.days, "Mon-Fri")
    type_into(shift.hours, "3pm-11pm\r")
    assert "overlaps the shop's hours" in shown_text(wizard)
    type_into(shift.hours, "4pm-12am\r")
    type_along("4", "8", "2", "0.5")
    click(wizard, "Add outside work")
    type_along("PLATING", "5", "", "30")
    click(wizard, "Next")
    wizard.classes.item(1, 1).setText("100")
    click(wizard, "Next")
    type_into(wizard.terms.rush_fee, "150")
    pick(wizard.terms.quotes_today, "ERP")
    click(wizard, "Next")
    assert "318%" in shown_text(wizard)
    assert "is asked for 3.2 times the work" in shown_text(wizard)
    click(wizard, "Back")
    click(wizard, "Back")
    wizard.classes.item(1, 1).setText("30")
    click(wizard, "Next")
    click(wizard, "Next")
    assert wizard.loads.doubts.isHidden()
    click(wizard, "Make my desk")
    [shop] = until(lambda: wizard.made)
    centres = [(c.machines, c.operators, len(c.extra_shifts)) for c in shop.work_centres]
    assert centres == [(3, 0.5, 0), (2, 1, 1)]
    assert [crew.people for crew in shop.scarce_crews] == [3]
    assert {(each.hours_factor, each.delay_days) for each in shop.work_centres} == {(1.1, 0.5)}
    assert (shop.usual_transit, shop.min_rush_fee, shop.quotes_today) == (2, 150, "loading")
    assert (len(shop.routes), shop.routes[0].steps[0].cv) == (6, 0.5)


def test_a_step_with_a_mistake_is_not_left(wizard):
    type_into(wizard.machines.machines.rows[0].machines, "75\r")
    assert "Machines: must be at most 60, not 75" in shown_text(wizard)
    type_into(wizard.machines.machines.rows[0].machines, "7")
    type_into(wizard.machines.machines.rows[0].share, "60\r")
    assert "the shares add up to only 60%" in shown_text(wizard)
    type_into(wizard.machines.machines.rows[0].share, "100\r")
    click(wizard, "Next")
    type_along("5", "3")
    click(wizard, "Next")
    assert "Material: “at worst” cannot be fewer days" in shown_text(wizard)
    type_into(wizard.waits.material_at_worst, "9\r")
    wizard.classes.item(0, 5).setText("2500")
    click(wizard, "Next")
    assert "Urgent: the costs leave no margin" in shown_text(wizard)


def test_mondays_hours_fill_the_days_that_were_not_typed_in(wizard):
    click(wizard, "Back")
    type_into(wizard.week.days["fri"], "7am-11am\t")
    type_into(wizard.week.days["mon"], "7am-3:30pm\t")
    week = [field.text() for field in wizard.week.days.values()]
    assert week == [*["07:00-15:30"] * 4, "07:00-11:00", "", ""]
    type_into(wizard.week.days["mon"], "\t")
    assert wizard.week.days["tue"].text() == "07:00-15:30"
