import re
from functools import cache

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QTextBoundaryFinder

from salesdesk.demonstration.comparison import compare_years
from salesdesk.model.scenario_file import load_bundled
from salesdesk.ui.presentation.story import Story
from tests.simulation.brief import shorten_searches
from tests.training.wizard_shop import wizard_shop

pytestmark = pytest.mark.usefixtures("qapp")

SHOPS = {
    "sample": load_bundled("sample"),
    "quiet": replace(wizard_shop(0.4), quotes_today="standard"),
    "idle": replace(wizard_shop(0.1), standard_lead_time=2),
    "overloaded": replace(wizard_shop(3), standard_lead_time=10),
}


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    shorten_searches(monkeypatch)


@cache
def story_of(name):
    return Story(compare_years(SHOPS[name], years=30))


def amount(text):
    digits = re.search(r"[€£]([\d,]+)", text)[1].replace(",", "")
    return -int(digits) if text.startswith("−") else int(digits)


@pytest.mark.parametrize("name", ["sample", "quiet", "overloaded"])
def test_the_bars_differ_by_the_gains_that_are_stated(name):
    story = story_of(name)
    found = story.comparison
    desk = amount(story.margin(found.desk))
    assert desk - amount(story.margin(found.baseline)) == amount(story.verdict)
    assert amount(story.verdict) == pytest.approx(found.gain.mean, rel=0.05)
    assert story.verdict.startswith("Simulated")


@pytest.mark.parametrize(
    ("name", "problem", "first_fact"),
    [
        ("sample", "go elsewhere", "of inquiries are lost on the date (Rush: 100%)"),
        ("quiet", "cannot keep that promise", "of orders are late"),
        ("idle", "works well", "of orders are late"),
        ("overloaded", "more work than the shop can do", "of orders are late"),
    ],
)
def test_the_problem_is_that_of_the_shop(name, problem, first_fact):
    story = story_of(name)
    assert problem in story.problem_detail and story.problem_facts[0][1] == first_fact


def test_no_line_breaks_after_a_minus_sign():
    text = story_of("quiet").money(-38000)
    breaks = QTextBoundaryFinder(QTextBoundaryFinder.BoundaryType.Line, text)
    assert breaks.toNextBoundary() == len(text)
