import pytest

from salesdesk import load_scenario
from salesdesk.model.toml_limits import check_toml_limits
from salesdesk.support.errors import InputError
from salesdesk.training.lesson import load_lesson
from salesdesk.training.record import load_game

DOTTED = "a." * 40_000 + "a"
COSTLY = {
    "key": (f"{DOTTED} = 1", "line 2: a key has more than 16 dotted parts"),
    "quoted key": ("\"a\" . 'b' . " * 9 + "c = 1", "line 2: .* dotted parts"),
    "table": (f"[{DOTTED}]", "line 2: .* dotted parts"),
    "list of tables": (f"[[{DOTTED}]]", "line 2: .* dotted parts"),
    "inline key": (f"x = {{ {DOTTED} = 1 }}", "line 2: .* dotted parts"),
    "after a string": (f'x = """\n\\""" # \'\n""""\n{DOTTED} = 1', "line 5: .* dotted parts"),
    "lists": ("x = " + "[" * 40_000, "line 2: .* nested more than 16 deep"),
    "inline tables": ("x = " + "{ a = " * 400, "line 2: .* nested more than 16 deep"),
    "whole number": ("x = " + "9" * 5000, "line 2: .* longer than 200 characters"),
    "hexadecimal": ("format = 0x" + "f" * 5000, "line 2: .* longer than 200 characters"),
    "many tables": ("[[a.b.c.d.e.f.g.h.i]]\n" * 31_000, "has more than 300000 tables"),
    "many entries": ("x = [" + "1," * 600_001, "has more than 600000 entries"),
}


@pytest.mark.parametrize("name", COSTLY)
def test_a_costly_file_never_reaches_the_parser(name, tmp_path, monkeypatch):
    monkeypatch.setattr("tomllib.loads", None)
    text, cause = COSTLY[name]
    (tmp_path / "bad.toml").write_text(f"# Comment\n{text}")
    for load in (load_scenario, load_lesson, load_game):
        with pytest.raises(InputError, match=rf"bad\.toml: {cause}"):
            load(tmp_path / "bad.toml")


@pytest.mark.parametrize("form", ['"\\"{}"', "'{}'", '"""\n"{}"\n"""', "'''\n'{}'''", "1 # {}"])
def test_strings_and_comments_may_hold_anything(form):
    text = "x = " + form.format("a." * 50 + "[{" * 50 + "9" * 500)
    check_toml_limits(text)
    with pytest.raises(InputError, match="dotted parts"):
        check_toml_limits(f"{text}\n{DOTTED} = 1")


def test_a_message_does_not_repeat_a_huge_value(tmp_path):
    (tmp_path / "bad.toml").write_text(f'"{"x" * 100_000}" = 1')
    with pytest.raises(InputError, match=r"bad\.toml: x{300}…x+: is not a known key") as refusal:
        load_scenario(tmp_path / "bad.toml")
    assert len(str(refusal.value)) < 1000
