"""Opens a file or pasted text as a table. The content decides the format, not the name."""

from pathlib import Path

from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.tables.delimited import read_delimited
from salesdesk.exchange.tables.encodings import decode
from salesdesk.exchange.tables.table import MOST_MEGABYTES, Table
from salesdesk.exchange.tables.workbooks import is_workbook, read_workbook
from salesdesk.support.errors import InputError
from salesdesk.support.files import read_bytes
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched


def open_table(
    source: Path | str,
    guesser: Guesser,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = unwatched,
) -> Table:
    """A `Path` is a file; a `str` is the text itself."""
    if isinstance(source, str):
        if len(source) > MOST_MEGABYTES * 1_000_000:
            message = tr("The pasted text is larger than the limit of {most} MB.")
            raise InputError(message.format(most=MOST_MEGABYTES))
        return read_delimited(tr("Pasted text"), source, progress)
    data, name = read_bytes(source, MOST_MEGABYTES), str(source)
    if is_workbook(data):
        return read_workbook(name, data, sheet, guesser.merit, progress)
    text, guessed = decode(data, name, encoding)
    return read_delimited(name, text, progress, guessed)
