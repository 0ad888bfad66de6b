"""Printing a result as JSON or as a table."""

import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import msgspec

from salesdesk.model.checks import refuse


def print_json(result: Mapping[str, object]) -> None:
    # With an indent, json leaves its fast encoder, and a large import would wait for that.
    print(msgspec.json.format(json.dumps(result, allow_nan=False), indent=2))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Numbers align right and text left. None shows as a dash. Headings may be empty."""
    rows = list(rows)
    lines = [[_cell(value) for value in row] for row in ([headings] if headings else []) + rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    numeric = [not any(isinstance(row[i], str) for row in rows) for i in range(len(widths))]
    for line in lines:
        cells = zip(line, widths, numeric, strict=True)
        print("  ".join(c.rjust(w) if right else c.ljust(w) for c, w, right in cells).rstrip())


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3f}"


def trimmed(value: float, decimals: int) -> str:
    return f"{round(value, decimals):,g}"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return figure(value)
    return "-" if value is None else str(value)


def check_output(path: Path, *suffixes: str) -> None:
    """Before the slow work. Two swapped arguments must not write over a scenario or a desk."""
    if path.suffix.lower() not in suffixes:
        raise refuse(str(path), f"the name must end in {' or '.join(suffixes)}")
    if not path.parent.is_dir():
        raise refuse(str(path), "cannot be written: there is no such folder")


def warn(text: str) -> None:
    print(f"salesdesk: warning: {text}", file=sys.stderr)
