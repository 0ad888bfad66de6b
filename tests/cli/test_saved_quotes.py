"""`save-quote`, and `book --quote` some days later."""

import pytest

from salesdesk.cli.main import main

NOW, LATER = ("--now", "2027-01-11T12:00"), ("--now", "2027-01-20T09:00")
RFQ = """
class = "jobbing"
customer = "Made-up Pumps"
notes = "Rev C"

[[lines]]
part = "BH-2210 manifold"
quantities = [10, 50, 150]
unit_prices = [264, 218, 209]
steps = [{ wait = "Bar", days = 3 }, { at = "Mills", setup_hours = 2, hours_each = 0.4 }]
"""


@pytest.fixture
def desk(run, tmp_path):
    (tmp_path / "rfq.toml").write_text(RFQ, encoding="utf-8")
    run("init", tmp_path / "shop.desk", "--scenario", "machine_shop", *NOW)
    return "--desk", tmp_path / "shop.desk"


@pytest.fixture
def rfq(tmp_path):
    return "--inquiry", tmp_path / "rfq.toml"


@pytest.fixture
def refusal(capsys):
    def command(*words):
        assert main(list(map(str, words))) == 2
        return capsys.readouterr().err

    return command


def test_a_saved_quote_is_booked_at_one_of_its_quantities(run, refusal, desk, rfq):
    quoted, saved = (run(command, *desk, *rfq, *NOW) for command in ("quote", "save-quote"))
    assert saved.items() >= quoted.items()
    assert (saved["number"], saved["firm"], saved["expires"][:10]) == (
        "Q-1001",
        False,
        "2027-02-10",
    )
    book = "book", *desk, "--quote", "Q-1001", *LATER
    assert "10/50/150 of BH-2210 manifold" in refusal(*book)
    assert "70 was not quoted" in refusal(*book, "--quantity", 70)
    assert "leave out" in refusal(*book, "--quantity", 50, "--class", "rush")
    order = run(*book, "--quantity", 150, "--reference", "J-9")
    assert order["lead_days"] == saved["lines"][0]["breaks"][2]["lead_days"]
    assert (order["reference"], order["hours"], order["quote"]) == ("J-9", 62, "Q-1001")
    assert "won already, as order J-9" in refusal(*book, "--quantity", 150)
    assert "no quote Q-7" in refusal("book", *desk, "--quote", "Q-7", *LATER)


def test_a_held_slot_has_a_firm_date(run, desk):
    asked = "save-quote", *desk, "--class", "jobbing", *NOW
    saved = run(*asked, "--hold", "--good-through", "2027-01-29")
    assert saved["firm"]
    assert saved["promise"] > run("quote", *asked[1:])["promise"]
    assert run("book", *desk, "--quote", saved["number"], *LATER)["due"] == saved["promise"]


def test_what_would_be_declined_has_a_price_and_can_still_be_saved_and_revised(run, desk):
    asked = *desk, "--class", "jobbing", "--hours", 70, "--price", 900, "--revenue", 20, *NOW
    declined = run("quote", *asked)
    assert (declined["decision"], "promise" in declined) == ("decline", False)
    paying = declined["would_pay"]
    assert paying["price"] == 900 + paying["extra_margin"] > 900
    assert run("save-quote", *asked, "--customer", "Acme")["promise"] == paying["promise"]
    assert run("save-quote", *desk, "--hours", 9, "--revise", "q-1001", *NOW)["revision"] == 2
    assert run("book", *desk, "--quote", "Q-1001", *NOW)["customer"] == "Acme"


def test_a_lead_time_that_has_become_unsafe_binds_the_shop_until_it_expires(
    run, refusal, desk, capsys
):
    for days in (1, 20):
        run("save-quote", *desk, "--class", "rush", "--good-through", days, *NOW)
    for centre in ("Mills", "Lathes") * 4:
        run("book", *desk, "--class", "rush", "--step", f"{centre}=160h", "--due", 2, *LATER)
    assert "has expired, and on" in refusal("book", *desk, "--quote", "Q-1001", *LATER)
    assert main(list(map(str, ["book", *desk, "--quote", "Q-1002", *LATER]))) == 0
    assert "booked as quoted, but on" in capsys.readouterr().err
    assert run("book", *desk, "--quote", "Q-1001", "--due", 60, *LATER)["quote"] == "Q-1001"


def test_an_inquiry_is_booked_at_once_in_another_quantity(run, desk, rfq):
    assert run("book", *desk, *rfq, "--quantity", 50, *NOW)["hours"] == 22
