"""An order's steps in one cell: “Material: 3 d cv 0.4 > Mills: 12.8 h > Inspection: 1.6 h”."""

import re
from collections.abc import Sequence
from datetime import datetime

from salesdesk.model.routes import Step
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_NUMBER = r"\d{1,20}(?:\.\d{1,30})?(?:e[+-]?\d{1,3})?"
_STEP = re.compile(
    rf"(.{{0,200}}?) ?: ?({_NUMBER}) ?([hd])(?: cv ({_NUMBER}))?(?: until (\S+))?(?: ?> ?|$)"
)


def write_steps(steps: Sequence[Step]) -> str:
    """Without the transit, which has a column of its own. So has a plain material date."""

    def text(step: Step, first: bool) -> str:
        if not step.wait:
            return f"{step.at}: {step.hours:.12g} h"
        spread = f" cv {step.cv:.12g}" if step.cv else ""
        dated = step.until and (step.days or not first)
        until = f" until {step.until.isoformat()}" if dated and step.until else ""
        return f"{step.wait}: {step.days:.12g} d{spread}{until}"

    return " > ".join(text(step, not i) for i, step in enumerate(steps) if not step.transit)


def read_steps(text: str) -> tuple[Step, ...]:
    steps, position = [], 0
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
            steps.append(Step(at=name, hours=amount))
        else:
            steps.append(Step(wait=name, days=amount, cv=float(match[4] or 0), until=until))
        position = match.end()
    return tuple(steps)
