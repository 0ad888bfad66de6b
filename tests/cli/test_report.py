import json
import re

import pytest

from salesdesk.cli.main import main
from salesdesk.desk.desk import Desk
from tests.simulation.brief import shorten_searches


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    shorten_searches(monkeypatch)


def pages(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_a_scenario_and_its_desk_give_the_same_two_pages(tmp_path, capsys):
    desk, pdf = str(tmp_path / "shop.desk"), tmp_path / "report.pdf"
    main(["init", desk, "--scenario", "sample"])
    with Desk.open(desk) as opened:
        before = opened.revision()
    capsys.readouterr()
    found = []
    for source in (["sample"], ["--desk", desk]):
        assert main(["report", *source, str(pdf), "--json"]) == 0
        found.append(json.loads(capsys.readouterr().out))
        assert pages(pdf) == 2
        pdf.unlink()
    assert found[0] == found[1]
    rules, gain = found[0]["rules"], found[0]["gain"]
    assert rules["standard"]["lead_time"] == 10
    assert gain["mean"] == pytest.approx(rules["desk"]["profit"] - rules["standard"]["profit"])
    assert gain["low"] < gain["mean"] < gain["high"]
    assert found[0]["leads_with"] == "standard" and found[0]["gains"]["standard"] == gain
    assert set(found[0]["gains"]) == {"standard", "best_constant", "by_class", "loading"}
    assert rules["standard"]["classes"]["Rush"]["on_time"] is None
    assert rules["by_class"]["lead_times"]["Rush"] < rules["by_class"]["lead_times"]["Economy"]
    with Desk.open(desk) as opened:
        assert opened.revision() == before


def test_a_shop_without_a_standard_lead_time_is_set_against_the_strongest_rival(tmp_path, capsys):
    assert main(["report", "case1", str(tmp_path / "case1.pdf")]) == 0
    printed = capsys.readouterr().out
    assert "best constant" in printed and "\nstandard" not in printed
    assert "“loading”, which earns most" in printed and printed.splitlines()[1].startswith(
        "loading"
    )
    assert pages(tmp_path / "case1.pdf") == 2


@pytest.mark.parametrize(
    ("name", "cause"), [("shop.toml", "must end in .pdf"), ("gone/r.pdf", "cannot be written")]
)
def test_a_bad_file_name_is_refused(tmp_path, capsys, name, cause):
    assert main(["report", "sample", str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / name).exists()
