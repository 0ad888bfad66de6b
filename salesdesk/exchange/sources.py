"""Opens a file or pasted text as a table. The content decides the format, not the name."""

from contextlib import suppress
from pathlib import Path

from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.tables.delimited import check_line_lengths, read_delimited
from salesdesk.exchange.tables.encodings import decode
from salesdesk.exchange.tables.markup import declared_encoding, is_markup, read_markup
from salesdesk.exchange.tables.nested import with_lines_beside
from salesdesk.exchange.tables.table import MOST_MEGABYTES, FileTable
from salesdesk.exchange.tables.workbooks import is_workbook, read_workbook
from salesdesk.support.errors import InputError
from salesdesk.support.files import read_bytes
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

_HEAD = 20_000


def open_table(
    source: Path | str,
    guesser: Guesser,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = unwatched,
) -> FileTable:
    """A `Path` is a file; a `str` is the text itself."""
    if isinstance(source, Path):
        data = read_bytes(source, MOST_MEGABYTES)
        return table_from(data, str(source), guesser, sheet, encoding, progress)
    if len(source) > MOST_MEGABYTES * 1_000_000:
        message = tr("The pasted text is larger than the limit of {most} MB.")
        raise InputError(message.format(most=MOST_MEGABYTES))
    check_line_lengths(name := tr("Pasted text"), source)
    return with_lines_beside(read_delimited(name, source, progress))


def table_from(
    data: bytes,
    name: str,
    guesser: Guesser,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = unwatched,
) -> FileTable:
    if is_workbook(data):
        table = read_workbook(name, data, sheet, guesser.merit, progress)
    elif is_markup(data):
        text, guessed = decode(data, name, encoding, declared_encoding(data))
        table = read_markup(name, text, sheet, guesser.merit, progress, guessed)
    else:
        check_line_lengths(name, data)
        text, guessed = decode(data, name, encoding)
        if guessed and (chosen := _chosen_before(data, name, guesser)):
            text, guessed = data.decode(chosen, errors="replace"), chosen
        table = read_delimited(name, text, progress, guessed)
    return with_lines_beside(table)


def _chosen_before(data: bytes, name: str, guesser: Guesser) -> str | None:
    """The encoding that the user named for a file with these headings."""
    for encoding in {layout.encoding for layout in guesser.remembered.values()} - {""}:
        with suppress(InputError, LookupError):
            head = read_delimited(name, data[:_HEAD].decode(encoding, errors="replace"), unwatched)
            known = guesser.remembered.get(with_lines_beside(head).signature)
            if known and known.encoding == encoding:
                return encoding
    return None
