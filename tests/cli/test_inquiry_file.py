"""`quote` and `book` with an inquiry file, and the library's same answer."""

from datetime import datetime

import pytest

import salesdesk
from salesdesk.cli.main import main
from salesdesk.ui.quoting.answers import bargain
from tests.routed_shops import machine_shop
from tests.shops import MONDAY, advice_for, situation_of, solved

NOW = ("--now", "2027-01-11T12:00")
RFQ = """
class = "jobbing"
customer = "Made-up Pumps"
wanted = 2027-02-19

[[lines]]
part = "BH-2210 manifold"
quantities = [10, 50, 600]
unit_prices = [164, 118, 109]
steps = [{ wait = "Bar", days = 3 }, { at = "Mills", setup_hours = 2, hours_each = 0.4 }]

[[lines]]
part = "Cover"
quantity = 60
unit_price = 41
route = "Milled"
setup_hours = 1
hours_each = 0.1
deliveries = [{ quantity = 20, wanted = 2027-02-03 }, { quantity = 40, wanted = 2027-04-07 }]
"""


@pytest.fixture
def rfq(tmp_path):
    (tmp_path / "rfq.toml").write_text(RFQ, encoding="utf-8")
    return tmp_path / "rfq.toml"


def test_the_command_and_the_library_give_every_line_and_delivery(run, rfq):
    found = run("quote", "machine_shop", "--inquiry", rfq, *NOW)
    assert [
        (each["quantity"], each["promise"][:10], each["lead_days"]) for each in found["deliveries"]
    ] == [
        (20, "2027-02-03", 17),
        (10, "2027-02-19", 29),
        (40, "2027-04-07", 62),
    ]
    assert (found["lead_days"], found["price"]) == (62, 1640 + 2460)
    manifold, cover = found["lines"]
    assert [each["quantity"] for each in manifold["breaks"]] == [10, 50, 600]
    assert [each["lead_days"] > 29 for each in manifold["breaks"]] == [False, False, True]
    assert (cover["part"], cover["breaks"][0]["lead_days"]) == ("Cover", 62)
    assert cover["breaks"][0]["revenue"] == manifold["breaks"][0]["revenue"] == found["revenue"]
    now = datetime(2027, 1, 11, 12)
    assert salesdesk.quote(solved("machine_shop"), inquiry=rfq, now=now) == found


def test_a_wanted_date_that_is_not_safe_gets_its_terms(run, rfq):
    rfq.write_text(RFQ.replace("2027-02-03", "2027-01-13"), encoding="utf-8")
    first = run("quote", "machine_shop", "--inquiry", rfq, *NOW)["deliveries"][0]
    terms = first["negotiation"]
    assert first["lead_days"] > terms["lead_days"] == 2
    assert terms["crosses_service_floor"] and first["on_time_probability"] >= 0.85


def test_it_is_booked_and_followed_by_script(run, rfq, tmp_path):
    desk = "--desk", tmp_path / "shop.desk"
    run("init", desk[1], "--scenario", "machine_shop", *NOW)
    booked = run("book", *desk, "--inquiry", rfq, "--reference", "J", *NOW)
    assert [each["reference"] for each in booked["deliveries"]] == ["J", "J/2", "J/3"]
    assert run("progress", "J/2", "--start", *desk, *NOW)["at"] == "Mills"
    counted = run("progress", "J/2", "--pieces", "7", *desk, *NOW)
    assert (counted["pieces_done"], counted["pieces"]) == (7, 10)
    assert run("progress", "J", "--hold", "3", *desk, *NOW)["state"] == "on_hold"
    run("progress", "J", "--resume", *desk, *NOW)
    assert run("progress", "J/2", "--ship", *desk, *NOW)["state"] == "finished"
    [listed] = run("orders", *desk)["orders"]
    assert [each["quantity"] for each in listed["deliveries"]] == [20, 40]


def test_the_command_gives_what_the_window_suggests_beside_the_released_keys(run, tmp_path):
    salesdesk.save_scenario(shop := machine_shop(14), tmp_path / "busy.toml")
    asked = "--class", "rush", "--deadline", "27", "--now", MONDAY.isoformat()
    terms = run("quote", tmp_path / "busy.toml", *asked)["negotiation"]
    advice = advice_for(situation_of(solved("machine_shop"), shop.orders), "rush")
    assert terms["lead_time"] == advice.negotiate(27).offer.lead_time < 10
    assert terms["suggested"]["lead_time"] == bargain(advice, 27, None).terms.offer.lead_time > 26


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "quantity = 40",
            "quantity = 30",
            "lines[2].deliveries: add up to 50, but the line “Cover”",
        ),
        (
            "0.4 }",
            "0.4, after = [2] }",
            "step 2 of the line “BH-2210 manifold” cannot come after itself",
        ),
        ("[164, 118, 109]", "[164, 118]", "unit_prices: give one for each quantity: 3, not 2"),
        ("2027-02-03", "2026-02-03", "2026-02-03 is in the past"),
        ("unit_price =", "unit_prize =", "unit_prize"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(rfq, capsys, old, new, message):
    rfq.write_text(RFQ.replace(old, new), encoding="utf-8")
    assert main(["quote", "machine_shop", "--inquiry", str(rfq), *NOW]) == 2
    said = capsys.readouterr().err
    assert message in said and "rfq.toml" in said
