"""Reading text however it was saved, and writing without ever leaving half a file."""

import codecs
import locale
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
# Windows takes these for devices, in any case and with any extension.
_DEVICE_NAME = re.compile(
    r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³])(?= *(\.|$))", re.IGNORECASE
)
# File systems allow 255 bytes. The rest is for the endings of drafts and backups.
_LONGEST_NAME_BYTES = 200


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    limit = most_megabytes * 1_000_000
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(
            tr("{path}: cannot be read: {cause}", path=path, cause=error.strerror)
        ) from error
    if len(data) > limit:
        raise InputError(
            tr("{path}: is larger than the limit of {most} MB", path=path, most=most_megabytes)
        )
    return data


def decode_unicode(data: bytes) -> str | None:
    """The text of UTF-8, UTF-16 or UTF-32 bytes, marked or not; None for anything else."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None:
        head = data[:400]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        wide = max(even, odd) > len(head) / 4
        encoding = ("utf-16-be" if even > odd else "utf-16-le") if wide else "utf-8"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None


def ansi_code_page() -> str:
    """What Notepad calls "ANSI" on this computer. Other systems have none, so assume Western."""
    return locale.getencoding() if os.name == "nt" else _WESTERN


def read_text(path: Path, most_megabytes: int) -> str:
    """A text file that a person may have edited, with plain line ends."""
    data = read_bytes(path, most_megabytes)
    text = decode_unicode(data)
    if text is None:
        # These files are nearly all ASCII, too little to detect a code page by.
        code_page = ansi_code_page()
        text = data.decode(code_page, errors="replace")
        # Western words have no such runs, so this is some other code page.
        foreign = code_page == _WESTERN and re.search(r"[^\x00-\x7f]{3}", text)
        if "\0" not in text and (foreign or "\ufffd" in text):
            raise InputError(
                tr("{path}: its text encoding is unknown; save it as UTF-8", path=path)
            )
    if "\0" in text:
        raise InputError(tr("{path}: is not a text file", path=path))
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path to write to, which takes the place of `path` only on success."""
    target = Path(os.path.realpath(path))
    # Without the ending, so that a program that picks up *.csv never sees it.
    draft = target.parent / f".{target.stem}.{os.getpid()}.part"
    try:
        yield draft
        if _take_over(draft, target):
            draft.replace(target)
        else:
            target.write_bytes(draft.read_bytes())
    except OSError as error:
        raise InputError(
            tr("{path}: cannot be written: {cause}", path=path, cause=error.strerror or error)
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _take_over(draft: Path, target: Path) -> bool:
    """Give the draft the target's owner and mode. False if only writing in place can keep them."""
    if sys.platform != "win32" and target.is_file():
        was, own = target.stat(), draft.stat()
        try:
            if (was.st_uid, was.st_gid) != (own.st_uid, own.st_gid):
                os.chown(draft, was.st_uid, was.st_gid)
        except OSError:
            if os.access(target, os.W_OK):
                return False
        with suppress(OSError):
            shutil.copystat(target, draft)
            os.utime(draft)
    return True


def safe_name(name: str) -> str:
    """A file name that every system allows. It is empty if nothing of `name` is usable."""
    name = re.sub(r'[\\/:*?"<>|\x00-\x1f\x7f\ud800-\udfff]', "-", name).strip(" .")
    if len(name.encode()) > _LONGEST_NAME_BYTES:
        extension = "".join(re.findall(r"\.[A-Za-z0-9]{1,8}$", name))
        start = name.encode()[: _LONGEST_NAME_BYTES - len(extension)]
        name = start.decode(errors="ignore").rstrip(" .") + extension
    return f"_{name}" if _DEVICE_NAME.match(name) else name


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_text(text, encoding="utf-8")
