import pytest
from msgspec.structs import replace
from PySide6.QtCore import QLocale

from salesdesk import load_scenario
from salesdesk.ui.common.formats import Formats


@pytest.fixture
def euros():
    return Formats(replace(load_scenario("case1"), currency="EUR"))


@pytest.mark.parametrize(
    ("locale", "rounded", "exact"),
    [("en_GB", "€1,261", "−€1,261.25"), ("de_DE", "1.261\u00a0€", "−1.261,25\u00a0€")],
)
def test_the_symbol_stands_where_the_locale_puts_it(euros, locale, rounded, exact):
    QLocale.setDefault(QLocale(locale))
    assert (euros.money(1261.25, 0), euros.money(-1261.25, 2)) == (rounded, exact)


@pytest.mark.parametrize(("decimals", "digits"), [(0, "61"), (2, "6125"), (4, "612500")])
def test_the_systems_own_locale_shows_the_decimals_asked_for(euros, decimals, digits):
    QLocale.setDefault(QLocale.system())
    assert "".join(filter(str.isdigit, euros.money(61.25, decimals))) == digits
