"""The manual's commands, examples and links work as written."""

import re
import shlex
from pathlib import Path

import pytest

from salesdesk import load_scenario, solve
from salesdesk.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("salesdesk ")]


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_the_commands_run(page, tmp_path, monkeypatch, capsys, qapp):
    monkeypatch.chdir(tmp_path)
    for words in commands(page):
        assert main(words) == 0, capsys.readouterr().err
        assert capsys.readouterr().out


def test_every_command_is_shown():
    assert {words[0] for page in PAGES for words in commands(page)} == set(COMMANDS)


def test_the_examples_of_a_scenario_and_of_python(tmp_path, capsys):
    page = ROOT / "docs" / "commands.md"
    (tmp_path / "shop.toml").write_text(blocks(page, "toml")[0], encoding="utf-8")
    assert solve(load_scenario(tmp_path / "shop.toml")).profit_per_day > 0
    exec(blocks(page, "python")[0], {})
    assert capsys.readouterr().out.startswith("0.7287")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
