"""An order's steps in one cell: “Material: 3 d cv 0.4 > Mills: 12.8 h > Inspection: 1.6 h”."""

import re
from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from salesdesk.model.orders import Order, PieceCount
from salesdesk.model.routes import Step
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_NUMBER = r"\d{1,20}(?:\.\d{1,30})?(?:e[+-]?\d{1,3})?"
_STEP = re.compile(
    rf"(.{{0,200}}?) ?: ?({_NUMBER}) ?([hd])(?: cv ({_NUMBER}))?(?: until (\S+))?"
    r"(?: after (\d{1,4}(?:\+\d{1,4})*))?(?: line (\d{1,4}))?"
    rf"(?: lot of ({_NUMBER}))?(?: ?> ?|$)"
)
_COUNT = re.compile(rf"step (\d{{1,4}}): ({_NUMBER}) of ({_NUMBER})")


def write_counts(order: Order) -> str:
    """step 2: 28 of 40; step 5: 1 of 4"""
    counts = ((each.number, each.state.pieces) for each in order.current)
    return "; ".join(f"step {n}: {c.done:.12g} of {c.of:.12g}" for n, c in counts if c)


def read_counts(text: str) -> dict[int, PieceCount]:
    counts = {}
    for part in filter(str.strip, text.split(";")):
        if not (match := _COUNT.fullmatch(part.strip())) or float(match[2]) >= float(match[3]):
            raise InputError(tr("“{text}” is not like “step 2: 28 of 40”", text=part[:60]))
        counts[int(match[1])] = PieceCount(float(match[2]), float(match[3]), 0.0)
    return counts


def write_steps(steps: Sequence[Step]) -> str:
    """Without the transit, which has a column of its own. So has a plain material date.

    “after 2+4” names the steps that it follows, and “after 0” says that it may begin at once.
    """

    def text(step: Step, first: bool) -> str:
        dated = step.until and (step.days or not first)
        words = [
            f"{step.name}: {step.days:.12g} d" if step.wait else f"{step.at}: {step.hours:.12g} h",
            f"cv {step.cv:.12g}" if step.cv else "",
            f"until {step.until.isoformat()}" if dated and step.until else "",
            "" if step.after is None else "after " + ("+".join(map(str, step.after)) or "0"),
            f"line {step.line}" if step.line else "",
            f"lot of {step.pieces:.12g}" if step.pieces else "",
        ]
        return " ".join(filter(None, words))

    return " > ".join(text(step, not i) for i, step in enumerate(steps) if not step.transit)


def read_steps(text: str) -> tuple[Step, ...]:
    text, steps, position = " ".join(text.split()), [], 0
    while position < len(text):
        match = _STEP.match(text, position)
        try:
            until = datetime.fromisoformat(match[5]) if match and match[5] else None
        except ValueError:
            match = None
        if match is None or (until and not until.tzinfo) or (match[3] == "d" and not match[1]):
            message = tr("steps: “{text}” is not like “Material: 3 d > Mills: 12 h”")
            raise InputError(message.format(text=text[position : position + 60]))
        name, amount = match[1].strip(), float(match[2])
        if match[3] == "h":
            step = Step(at=name, hours=amount)
        else:
            step = Step(wait=name, days=amount, cv=float(match[4] or 0), until=until)
        after = tuple(filter(None, map(int, match[6].split("+")))) if match[6] else None
        line, pieces = int(match[7] or 0), float(match[8] or 0)
        steps.append(replace(step, after=after, line=line, pieces=pieces))
        position = match.end()
    return tuple(steps)
