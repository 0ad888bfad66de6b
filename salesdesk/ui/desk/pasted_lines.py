"""Lines from cells that were copied in a spreadsheet."""

import csv
import io
import re
from collections.abc import Sequence
from typing import NamedTuple

from salesdesk.model.checks import fold
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.desk.typed_lines import HEADINGS, TypedLine

# By the import's name for a field. It also takes “Total” for a price, but less surely.
_COLUMN_OF = {
    "product": "part",
    "due": "deliveries",
    "line_due": "deliveries",
    "price": "unit_price",
}
_SURE = 100
_OWN_NAMES = {fold(heading): key for key, heading in HEADINGS.items()}
_OWN_NAMES |= {"p/n": "part", "drawing": "part"}
_SUM_ROW = re.compile(r"(sub|grand )?(total|sum)s?:?")


class PastedLines(NamedTuple):
    lines: list[TypedLine]
    unused: list[str]
    """The headings of the columns that were left out."""


def read_pasted(text: str, columns: Sequence[str]) -> PastedLines:
    """Under their own headings, or else in those `columns`.

    Neighbouring rows of one part that each have a date are its deliveries.
    """
    try:
        rows = [row for row in csv.reader(io.StringIO(text), "excel-tab") if "".join(row).strip()]
    except csv.Error as error:
        raise InputError(tr("That cannot be read as cells: {cause}", cause=error)) from None
    places, headings = _places(rows[0] if rows[1:] else []), []
    if len(places) > 1:
        headings = rows.pop(0)
    else:
        places = {key: index for index, key in enumerate(columns)}
    lines: list[TypedLine] = []
    for row in rows:
        if headings and _SUM_ROW.fullmatch(fold(next(filter(str.strip, row)))):
            continue
        cells = {
            key: _with_unit(row[index], headings[index] if headings else "")
            for key, index in places.items()
            if "".join(row[index : index + 1]).strip()
        }
        last = lines[-1].cells if lines else {}
        if _is_dated(cells) and _is_dated(last) and _same_part(cells, last):
            last["deliveries"] = f"{_as_delivery(last)}; {_as_delivery(cells)}"
            last.pop("quantity", None)
        else:
            lines.append(TypedLine(cells))
    used = set(places.values())
    return PastedLines(lines, [each for i, each in enumerate(headings) if each and i not in used])


def _places(headings: Sequence[str]) -> dict[str, int]:
    """Of two columns for one thing, such as a part's number and its name, the surer counts."""
    from salesdesk.exchange import meanings, unit_of  # Slow to import.

    found = []
    for index, heading in enumerate(headings):
        if own := _OWN_NAMES.get(fold(heading)):
            found.append((float(_SURE), -index, own))
        elif unit_of(heading).scale == 1:
            for field, meaning in meanings(heading, "orders").items():
                if not meaning.ignores_aside and (field != "price" or meaning.weight > _SURE - 1):
                    found.append((meaning.weight, -index, _COLUMN_OF.get(field, field)))
    return {key: -index for _, index, key in sorted(found) if key in HEADINGS}


def _with_unit(cell: str, heading: str) -> str:
    """A bare time under “Set-up (min)” is in minutes."""
    from salesdesk.exchange import unit_of

    text, unit = " ".join(cell.split()), unit_of(heading).time
    is_bare = re.fullmatch(r"[\d.,]+", text)
    return (
        f"{text} {unit}".replace("minutes", "min")
        if is_bare and unit not in (None, "hours")
        else text
    )


def _is_dated(cells: dict[str, str]) -> bool:
    return "deliveries" in cells and ("quantity" in cells) != (" by " in cells["deliveries"])


def _same_part(one: dict[str, str], other: dict[str, str]) -> bool:
    return all(
        one.get(key) == other.get(key) for key in HEADINGS.keys() - {"quantity", "deliveries"}
    )


def _as_delivery(cells: dict[str, str]) -> str:
    return " by ".join(cells[key] for key in ("quantity", "deliveries") if key in cells)
