import json
import shlex

import pytest

from salesdesk.cli.main import main
from salesdesk.exchange.export.sheets import production_sheet, quotes_sheet
from salesdesk.exchange.export.writing import write_sheet
from salesdesk.fitting.made_up import made_up_history
from salesdesk.model.scenario_file import load_bundled, load_scenario
from tests.shops import MONDAY, with_classes


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command on a desk of `three_classes`. Gives its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    main(["init", "a.desk", "--scenario", "three_classes"])

    def command(line, text=None):
        if text is not None:
            (tmp_path / "in.csv").write_text(text)
        capsys.readouterr()
        status = main([*shlex.split(line), "--desk", "a.desk"])
        out, errors = capsys.readouterr()
        return status, json.loads(out) if "--json" in line and out else out, errors

    return command


def test_import_lists_orders_in_the_files_order_and_the_rows_left_out(run):
    text = "Ref;Customer;Due;Size\nB;Bolt;31-Dec-47;1,5\nA;Acme;23.09.2047;\nC;x;never;"
    status, dry, _ = run("import orders in.csv --class rush --dry-run --json", text)
    keys = ("reference", "customer", "class", "size", "due")
    assert (status, [[order[key] for key in keys] for order in dry["orders"]]) == (
        0,
        [
            ["B", "Bolt", "rush", 1.5, "2047-12-31T23:59:59+00:00"],
            ["A", "Acme", "rush", 1.0, "2047-09-23T23:59:59+00:00"],
        ],
    )
    assert dry["skipped"] == [{"row": 4, "reason": "Due: “never” is not a date"}]
    assert run("orders --json")[1]["orders"] == []
    assert "Left out row 4" in run("import orders in.csv --class rush")[1]
    assert [order["reference"] for order in run("orders --json")[1]["orders"]] == ["A", "B"]


@pytest.mark.parametrize(
    ("text", "named", "cure"),
    [
        ("Ref,Due\nA,03/04/2047", "--date-order", "--date-order dmy"),
        ("Ref;Due;Size\nA;2047-04-03;1.250", "--decimal", "--decimal point"),
        ("Ref,Due\nA,", "no due dates. Add --quote-dates", "--quote-dates"),
        ("Wat,Wen\nA,2047-04-03", "--column", "--column reference=wat --column due=B"),
    ],
)
def test_a_refusal_names_the_option_that_settles_it(run, text, named, cure):
    status, _, errors = run("import orders in.csv", text)
    assert (status, named in errors, "in.csv" in errors) == (2, True, True)
    assert run(f"import orders in.csv {cure} --json")[1]["new"] == 1


def test_each_question_comes_with_the_option_that_answers_it(run):
    text = "Order,Due Date,Delivery Date,Note\nA,2047-03-01,2047-01-22,x"
    status, result, errors = run("import orders in.csv --json", text)
    assert (status, result["stored"], run("orders --json")[1]["orders"]) == (2, False, [])
    option = result["questions"][0]["answers"][1]["option"]
    assert option in errors
    status, result, _ = run(f"import orders in.csv {option} --json")
    assert (status, result["questions"], result["unused_columns"]) == (0, [], ["Due Date", "Note"])
    assert run("import orders in.csv --json")[1]["unchanged"] == 1
    assert run("import orders in.csv --forget")[0] == 2


def test_an_import_says_what_it_understood(run):
    text = "Order,Due,Item,Hours,Amount\nA,2047-03-01,x,4,100\nA,2047-06-03,x,6,150"
    text += "\nB,2047-04-01,y,2,50"
    result = run("import orders in.csv --dry-run --json", text)[1]
    assert (result["row_is"], result["totals"]) == (
        "delivery",
        {
            "open_orders": 2,
            "deliveries": 3,
            "hours": 12,
            "hours_by_centre": {"": 12},
            "value": 300,
            "first_due": "2047-03-01",
            "last_due": "2047-06-03",
        },
    )
    assert (
        run("import orders in.csv --dry-run --row-is line --json")[1]["totals"]["deliveries"] == 2
    )
    first, again = (run("import orders in.csv")[1] for _ in range(2))
    assert "One row is a delivery. For example:\n  Row 2: A, due 2047-03-01 · 4 h · 1 × x" in first
    assert ("One row is" in again, "2 open orders in 3 deliveries; 12 hours" in again) == (
        False,
        True,
    )


def test_every_row_is_accounted_for(run):
    text = "Order,Due,Item,Size\nA,2047-03-01,x,1\n,,y,1\nB,never,x,1"
    result = run("import orders in.csv --dry-run --json", text)[1]
    assert (result["rows_read"], result["further_lines"]) == (3, [{"row": 3, "of": 2}])
    assert "Rows read: 3 = 1 order + 1 further line + 1 left out." in run("import orders in.csv")[1]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("import orders none.csv", "none.csv"),
        ("import orders in.csv --class gold", "rush, standard, economy"),
        ("import orders in.csv --column colour=A", "reference, customer"),
        ("import orders in.csv --column due=Nope", "Ref, Due"),
        ("import orders in.csv --map colour:red=x", "class, status"),
        ("import orders in.csv --only Due", "“=”"),
        ("import orders in.csv --rate USD=much", "USD=0.92"),
        ("import history in.csv", "no column was found"),
        ("export orders out.doc", ".xlsx"),
        ("fit --activity Milling", "no activity"),
    ],
)
def test_bad_input(run, line, cause):
    status, _, errors = run(line, "Ref,Due\nA,2047-04-03")
    assert (status, cause in errors) == (2, True)


def test_fit_changes_nothing_unless_told_to(run, tmp_path):
    assert "supports no change" in run("fit")[1]
    shop = with_classes(load_bundled("three_classes"), arrival_rate=0.8)
    history = made_up_history(shop, 600, MONDAY)
    for sheet in (quotes_sheet(history.quotes), production_sheet(history.work)):
        write_sheet(tmp_path / "in.xlsx", sheet, shop.time)
        result = run("import history in.xlsx --json")[1]
        assert (result["kind"], result["skipped"]) == (sheet.name.lower(), [])
    assert run("export history out.csv --json")[1]["files"][0] == {
        "path": "out.csv",
        "records": 600,
    }

    before = run("quote --class rush --json")[1]
    fitted = run("fit --only demand --output fitted.toml --json")[1]
    rate = fitted["classes"]["rush"]["arrival_rate"]
    assert rate["low"] < 0.8 < rate["high"]
    assert fitted["profit_per_day"]["change"]["low"] > 0
    assert load_scenario("fitted.toml").classes[0].acceptance == shop.classes[0].acceptance
    assert run("quote --class rush --json")[1] == before
    assert "Applied." in run("fit --apply --no-simulation")[1]
    assert run("quote --class rush --json")[1]["congestion_cost"] > before["congestion_cost"]
