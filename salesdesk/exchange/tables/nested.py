"""Reports that put each order's lines below it, under headings of their own."""

from dataclasses import replace

from salesdesk.exchange.headings.meanings import count_known
from salesdesk.exchange.tables.header import indent, is_wordy
from salesdesk.exchange.tables.table import FileTable, Row, check_extent
from salesdesk.exchange.values.cells import tidy


def is_header(row: Row, least: float = 0.6) -> bool:
    """`least` is the share of its cells that must be known headings."""
    filled = [cell for cell in row if tidy(cell)]
    if any(isinstance(cell, float) or cell[-1].isdigit() for cell in filled):
        return False
    return count_known(filled) >= max(2, least * len(filled)) and is_wordy(filled)


def with_lines_beside(table: FileTable) -> FileTable:
    """The same table with columns of their own for the lines, as other systems export them."""
    first, width = table.header_rows, len(table.headings)
    if not first or table.header.start != first - 1:
        return table
    header = table.rows[first - 1]
    inner = (
        row for row in table.some_rows if indent(row) > indent(header) and is_header(row, 0.25)
    )
    if (nested := next(inner, None)) is None:
        return table
    start = indent(nested)
    wide: Row = [*header, *(text and f"{text} (lines)" for text in map(tidy, nested[start:]))]
    check_extent(table.source, len(table.rows), len(wide))
    rows, inside = [*table.rows[: first - 1], wide], False
    for row in table.rows[first:]:
        inside = row == nested or (inside and indent(row) >= start)
        margin: Row = [""] * width
        rows.append(wide if row in (nested, header) else margin + row[start:] if inside else row)
    return replace(table, rows=rows)
