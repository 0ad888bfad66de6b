import csv
import json
import shlex

import pytest

from salesdesk.cli.main import main
from tests.exchange.files import ErpFile

ROWS = [f"SO-{n},Acme,2047-02-0{n},Open" for n in range(1, 7)]


@pytest.fixture
def erp(tmp_path):
    return ErpFile(tmp_path / "open.csv", "Order,Customer,Due,Status").write(*ROWS)


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    main(["init", "a.desk", "--scenario", "three_classes"])

    def command(line):
        capsys.readouterr()
        status = main([*shlex.split(line), "--desk", "a.desk", "--json"])
        out, errors = capsys.readouterr()
        return status, out and json.loads(out), errors

    return command


def test_sync_reads_the_orders_and_writes_the_dates(run, erp, tmp_path):
    assert "salesdesk link FILE" in run("sync")[2]
    assert run("link open.csv --all-open --dates-file dates.csv")[1]["new"] == 6
    assert run("sync")[1]["status"] == "unchanged"
    erp.write(*ROWS[1:-1], ROWS[-1].replace("02-06", "03-06"))
    assert run("sync --dry-run")[1]["status"] == "pending"
    status, result, _ = run("sync")
    assert (status, result["status"]) == (0, "applied")
    assert result["leaving"] == [{"reference": "SO-1", "reason": "gone"}]
    assert result["orders"][-1]["changes"] == ["due 2047-02-06 → 2047-03-06"]
    with (tmp_path / "dates.csv").open(encoding="utf-8-sig") as file:
        dates = list(csv.DictReader(file))
    assert [row["Reference"] for row in dates] == [f"SO-{n}" for n in range(2, 7)]
    assert dates[0]["Forecast"] < dates[-1]["Forecast"] <= dates[-1]["Late forecast"]
    assert dates[-1]["Promised"] == "2047-03-06"
    run("link --remove")
    assert (run("sync")[0], len(run("orders")[1]["orders"])) == (2, 5)


def test_a_refusal_names_what_settles_it(run, erp):
    assert "own file" in run("link open.csv --dates-file open.csv")[2]
    run("link open.csv --all-open")
    erp.write(*ROWS[:-1], ROWS[-1].replace("Open", "K7"))
    status, result, _ = run("sync")
    assert (status, result["status"]) == (2, "refused")
    assert run(f"sync {result['questions'][0]['answers'][1]['option']}")[1]["closed"] == 1
    erp.write(ROWS[0], "SO-8,Acme,2047-02-08,K7")
    assert "--force" in run("sync")[2]
    assert (run("sync --force")[1]["closed"], len(run("orders")[1]["orders"])) == (4, 1)
