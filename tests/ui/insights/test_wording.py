import pytest

from salesdesk.fitting.history import History
from salesdesk.fitting.insights import insights_from
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.insights import wording
from tests.fitting.round_trip import TRUE
from tests.fitting.test_insights import day, quote

pytestmark = pytest.mark.usefixtures("qapp")


@pytest.mark.parametrize(
    ("count", "kept", "verdict"),
    [
        (19, 0, "Too early"),
        (20, 14, "about as often"),
        (200, 140, "less often"),
        (200, 180, "more often"),
        (2000, 1540, "about as often"),
    ],
)
def test_a_gap_counts_only_if_it_is_large_and_more_than_luck(count, kept, verdict):
    quotes = [quote("won", shown=0.8, days_late=float(n >= kept)) for n in range(count)]
    assert verdict in wording.trust_headline(insights_from(History(quotes, [], [], day(9)), TRUE))


@pytest.mark.parametrize(
    ("imported_days", "own_days", "late_before", "said"),
    [
        (0, 30, 0, "import some months of quotes"),
        (30, 5, 0, "needs 14 days"),
        (30, 30, None, "both need dates of delivery"),
        (30, 30, 0, "after late costs"),
    ],
)
def test_a_comparison_says_what_it_lacks(imported_days, own_days, late_before, said):
    old = [
        quote("won", day(-n - 1), imported=True, days_late=late_before)
        for n in range(imported_days)
    ]
    own = [quote("won", day(n), days_late=0) for n in range(own_days)]
    found = insights_from(History(old + own, [], [], day(own_days)), TRUE)
    assert said in wording.paying_headline(found.earnings, Formats(TRUE))
