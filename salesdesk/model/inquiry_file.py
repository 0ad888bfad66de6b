"""An inquiry as a TOML file."""

from datetime import date
from pathlib import Path

import msgspec

from salesdesk.model.checks import MOST_LINES, Frozen, check_count, check_text, refuse
from salesdesk.model.lines import RfqLine
from salesdesk.model.scenario_file import FORMAT
from salesdesk.model.toml_file import read_toml
from salesdesk.support.i18n import tr

_MOST_BREAKS = 12
_WITH_BREAKS = {
    "quantity": "quantities",
    "unit_price": "unit_prices",
    "unit_margin": "unit_margins",
}


class LineWithBreaks(RfqLine, frozen=True, kw_only=True):
    """It may be asked for in several quantities, of which the customer will choose one."""

    quantities: tuple[float, ...] = ()
    unit_prices: tuple[float, ...] = ()
    unit_margins: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        check_count("quantities", len(self.quantities), _MOST_BREAKS)
        for one, several in _WITH_BREAKS.items():
            is_stated = getattr(self, one) != (1 if one == "quantity" else None)
            if (listed := getattr(self, several)) and is_stated:
                raise refuse(several, tr("give either this or {key}; not both", key=one))
            if listed and len(listed) != (count := len(self.quantities) or 1):
                cause = tr("has {n} entries for {count} quantities", n=len(listed), count=count)
                raise refuse(several, cause)
        # Each is checked as it is made.
        self.breaks()

    def breaks(self) -> list[RfqLine]:
        def line(index: int) -> RfqLine:
            stated = {name: getattr(self, name) for name in RfqLine.__struct_fields__}
            for one, several in _WITH_BREAKS.items():
                stated[one] = (getattr(self, several) or [stated[one]] * (index + 1))[index]
            return RfqLine(**stated)

        return list(map(line, range(len(self.quantities) or 1)))


class InquiryFile(Frozen, frozen=True, kw_only=True):
    class_name: str = msgspec.field(default="", name="class")
    customer: str = ""
    their_reference: str = ""
    wanted: date | None = None
    lines: tuple[LineWithBreaks, ...]

    def __post_init__(self) -> None:
        for field in ("customer", "their_reference"):
            check_text(field, getattr(self, field))
        if not self.lines:
            raise refuse("lines", tr("at least one is needed"))
        check_count("lines", len(self.lines), MOST_LINES)

    def breaks(self) -> list[list[RfqLine]]:
        return [line.breaks() for line in self.lines]


def load_inquiry(path: Path) -> InquiryFile:
    return read_toml(path, InquiryFile, FORMAT)
