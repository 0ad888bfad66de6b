"""CSV and its relatives, from a file or the clipboard."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import cast

from salesdesk.exchange.headings.meanings import count_known
from salesdesk.exchange.tables.table import (
    HEADER_REACH,
    MOST_COLUMNS,
    FileTable,
    Row,
    check_extent,
    no_table,
)
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress

# On a tie the earlier wins: commas also turn up in numbers and names.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_OTHER_FORMAT = re.compile(r'\s*(?:<[?!]|<html|<table|[\[{]\s*[\[{"]|%PDF|\{\\rtf)', re.IGNORECASE)
_BINARY = re.compile(r"[\x00-\x08]")
_LONGEST_LINE = 500_000


def check_line_lengths(source: str, data: bytes | str) -> None:
    """Looks for a break in each stretch of that length, so that it costs next to nothing."""
    step = _LONGEST_LINE
    for start in range(0, len(data) - step, step):
        part = data[start : start + step]
        part = part if isinstance(part, str) else part.decode("latin-1")
        if "\n" not in part and "\r" not in part:
            message = tr("{source}: has a row or a cell of more than {most:,} characters.")
            raise InputError(message.format(source=source, most=step))


def read_delimited(
    source: str, text: str, progress: Progress, guessed_encoding: str = ""
) -> FileTable:
    text = text.lstrip("\ufeff").rstrip("\x1a")
    whole, text = text.endswith(("\n", "\r")), text.rstrip("\x1a\x00")
    if _OTHER_FORMAT.match(text) or len(_BINARY.findall(text[:4000])) > 3:
        raise no_table(source)
    # The pattern alone would do, but is slow on a large file from Windows.
    text = text if "\r\r" in text else text.replace("\r\n", "\n")
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    check_extent(source, text.count("\n") - 1, 1)
    declared = _DECLARED.match(text)
    lines = [line + "\n" for line in text.replace("\x00", "").rstrip("\n").split("\n")]
    if declared and declared[1] in _DELIMITERS:
        delimiter, lines[0] = declared[1], "\n"
    else:
        top = [line[: 40 * MOST_COLUMNS] for line in lines[: 2 * HEADER_REACH]]
        delimiter = max(_DELIMITERS, key=lambda each: _merit(top, each))
    check_extent(source, len(lines) - 1, text.count(delimiter) // len(lines) + 1)
    rows: list[Row] = []
    records = _records(lines, delimiter)
    while batch := list(islice(records, 5000)):
        check_extent(source, 1, max(map(len, batch)))
        # Most cells repeat, so keep one copy of each.
        once = {cell: cell for row in batch for cell in row}.__getitem__
        rows += [list(map(once, row)) for row in batch]
        progress(len(rows) / len(lines))
    return FileTable(
        source,
        rows,
        delimiter=delimiter,
        guessed_encoding=guessed_encoding,
        ends_with_line_break=whole,
    )


def _merit(lines: list[str], delimiter: str) -> tuple[int, int]:
    """First the headings that it brings out, then how many rows it cuts to the same width."""
    rows = [row[:MOST_COLUMNS] for row in _records(lines, delimiter) if len(row) > 1]
    known = max(map(count_known, rows[:HEADER_REACH]), default=0)
    return known if known > 1 else 0, max(Counter(map(len, rows)).values(), default=0)


def _records(lines: list[str], delimiter: str) -> Iterator[Row]:
    """A stray quotation mark spoils only its own line; it does not swallow those below."""
    start = 0
    while start < len(lines):
        rest = map(lines.__getitem__, range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        done = 0
        try:
            for record in reader:
                done = reader.line_num
                yield cast(Row, record)
            return
        except csv.Error:
            yield _loosely(lines[start + done].rstrip("\n"), delimiter)
            start += done + 1


def _loosely(line: str, delimiter: str) -> Row:
    if line.count('"') % 2 == 0 and len(line) < csv.field_size_limit():
        return list(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)))
    return [cell.strip().strip('"') for cell in line.split(delimiter)]
