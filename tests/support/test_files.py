import os
import sys
from contextlib import suppress

import pytest

from salesdesk.support import files
from salesdesk.support.errors import InputError
from salesdesk.support.files import read_text, replacing, safe_name, write_text

DEVICES = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"]
DEVICES += [port + digit for port in ("COM", "LPT") for digit in "0123456789¹²³"]


@pytest.mark.parametrize("form", ["{}", "{}.pdf", "{}.tar.gz", "{}  .pdf"])
def test_no_name_is_a_windows_device(form):
    for device in DEVICES + [each.lower() for each in DEVICES]:
        assert safe_name(f" {form.format(device)}. ") == "_" + form.format(device)


@pytest.mark.parametrize(
    ("name", "safe"),
    [
        ("Conway Pumps.pdf", "Conway Pumps.pdf"),
        ("COM10.pdf", "COM10.pdf"),
        ("Müller & Söhne 山.desk", "Müller & Söhne 山.desk"),
        ('a\\b/c:d*e?f"g<h>i|j', "a-b-c-d-e-f-g-h-i-j"),
        ("one\ntwo\0\ud800", "one-two--"),
        ("NUL:", "NUL-"),
        ("../up. .", "-up"),
        ("山" * 200 + ".game", "山" * 65 + ".game"),
        ("NUL" + " " * 300 + "x.pdf", "_NUL.pdf"),
    ],
    ids=range(9),
)
def test_a_safe_name_can_be_written(name, safe, tmp_path):
    assert safe_name(name) == safe
    write_text(tmp_path / safe, "text")
    assert [each.name for each in tmp_path.iterdir()] == [safe]


@pytest.mark.parametrize(
    ("code_page", "text"), [("cp1252", "Größe"), ("cp1251", "Ромашка"), ("cp932", "株式会社")]
)
def test_text_in_this_computers_code_page_is_read(code_page, text, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "ansi_code_page", lambda: code_page)
    (tmp_path / "shop.toml").write_bytes(text.encode(code_page))
    assert read_text(tmp_path / "shop.toml", 1) == text


@pytest.mark.parametrize("code_page", ["cp1252", "utf-8"])
def test_text_in_another_code_page_is_refused(code_page, tmp_path, monkeypatch):
    monkeypatch.setattr(files, "ansi_code_page", lambda: code_page)
    (tmp_path / "shop.toml").write_bytes("Ромашка".encode("cp1251"))
    with pytest.raises(InputError, match="save it as UTF-8"):
        read_text(tmp_path / "shop.toml", 1)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither modes nor such owners")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_replaced_file_keeps_its_owner_and_mode(tmp_path, monkeypatch, may_give_away):
    (path := tmp_path / "dates.csv").write_text("old")
    path.chmod(0o604)
    with suppress(PermissionError):
        os.chown(path, 1234, 2345)
    before = path.stat()

    def refuse(*_):
        raise PermissionError

    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    with replacing(path) as draft:
        draft.write_text("new")
        assert list(tmp_path.glob("*.csv")) == [path]
    after = path.stat()
    assert (after.st_uid, after.st_gid, after.st_mode) == (
        before.st_uid,
        before.st_gid,
        before.st_mode,
    )
    assert (path.read_text(), list(tmp_path.iterdir())) == ("new", [path])
