"""The manual's commands, examples and links work as written."""

import os
import re
import shlex
import shutil
import time
import tomllib
from pathlib import Path

import pytest
import tomli_w

from salesdesk import Scenario, load_scenario, solve
from salesdesk.cli.main import COMMANDS, main
from salesdesk.model.centres import Absence, Crew, ExtraShift, Overtime, WorkCentre
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.hours import Calendar
from salesdesk.model.product import Product
from salesdesk.model.routes import ProductStep, Step
from salesdesk.model.starting_order import StartingOrder
from salesdesk.training.lesson import load_lesson

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
SCENARIO_PAGE = ROOT / "docs" / "scenario-file.md"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("salesdesk ")]


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_run(page, tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "docs", "docs", ignore=shutil.ignore_patterns("images"))
    if page.name in ("erp.md", "learning.md", "teams.md"):
        # Their reader has a desk already, and an ERP that wrote its file a while ago.
        assert main(["init", "shop.desk", "--scenario", "sample"]) == 0
        assert main(["export", "orders", "erp-orders.csv", "--desk", "shop.desk"]) == 0
        os.utime("erp-orders.csv", (time.time() - 60,) * 2)
        capsys.readouterr()
    if page.name == "rfq.md":
        Path("rfq.toml").write_text(blocks(page, "toml")[0], encoding="utf-8")
    for words in commands(page):
        assert main(words) == 0, capsys.readouterr().err
        assert capsys.readouterr().out


def test_every_command_is_shown():
    assert {words[0] for page in PAGES for words in commands(page)} == set(COMMANDS)


@pytest.mark.parametrize(
    "example", blocks(SCENARIO_PAGE, "toml")[:2], ids=["one machine", "routes"]
)
def test_the_examples_of_a_scenario(example, tmp_path):
    (tmp_path / "shop.toml").write_text(example, encoding="utf-8")
    assert solve(load_scenario(tmp_path / "shop.toml")).profit_per_day > 0


def test_the_example_of_a_crew(tmp_path):
    _, routed, crew, _ = blocks(SCENARIO_PAGE, "toml")
    mills = '[[work_centres]]\nname = "Mills"\nmachines = 3\n'
    text = routed.replace("format = 2", "format = 3").replace(mills, crew)
    (tmp_path / "shop.toml").write_text(text.replace('"13:00-17:00"', '"13:00-16:00"'), "utf-8")
    assert load_scenario(tmp_path / "shop.toml").centre("Mills").overtime


@pytest.mark.parametrize(
    "table",
    [
        Scenario,
        CustomerClass,
        WorkCentre,
        ProductStep,
        Step,
        Product,
        StartingOrder,
        Calendar,
        Crew,
        Absence,
        ExtraShift,
        Overtime,
    ],
)
def test_every_key_of_a_scenario_is_described(table):
    text = SCENARIO_PAGE.read_text(encoding="utf-8")
    assert [key for key in table.__struct_encode_fields__ if f"`{key}" not in text] == []


def test_the_example_of_a_lesson(tmp_path):
    _, routed, _, lesson = map(tomllib.loads, blocks(SCENARIO_PAGE, "toml"))
    del routed["format"]
    (tmp_path / "a.toml").write_text(tomli_w.dumps(lesson | {"shop": routed}), encoding="utf-8")
    assert load_lesson(tmp_path / "a.toml").breaks[0].quantities == (10, 50, 150)


def test_the_example_of_python(capsys):
    exec(blocks(ROOT / "docs" / "commands.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("0.7287")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "index.md"
    listed = re.findall(r"\]\((.*?)\)", index.read_text(encoding="utf-8"))
    assert sorted([*listed, index.name]) == sorted(page.name for page in index.parent.glob("*.md"))
