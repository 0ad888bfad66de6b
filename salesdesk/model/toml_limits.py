"""Refuses TOML that is small on disk but would take `tomllib` minutes or gigabytes to read."""

import re

from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# Far beyond what any of our files needs.
DEEPEST = 16
LONGEST_WORD = 200
MOST_TABLES = 300_000
MOST_LIST_ENTRIES = 600_000

# Closing quotes are optional, so that no match fails and the search takes linear time.
_STRING_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]+|\\[\s\S]|"(?!""))*"{0,5}'
    r"|'''(?:[^']+|'(?!''))*'{0,5}"
    r'|"(?:[^"\\\n]+|\\.)*"?'
    r"|'[^'\n]*'?"
    r"|#.*"
)
_LONG_WORD = re.compile(rf"(?<![\w-])[\w-]{{{LONGEST_WORD + 1}}}")
_DEEP_KEY = re.compile(rf"\.(?:[ \t]*[\w-]+[ \t]*\.){{{DEEPEST - 1}}}")
_DECIMAL = re.compile(r"[=,\[:+-]\s*[\d_]+\.\d[\w+:-]*\s*(?=[,\]}\n]|$)")


def check_toml_limits(text: str) -> None:
    syntax = _STRING_OR_COMMENT.sub(_placeholder, text)

    def refuse(position: int, cause: str) -> InputError:
        line = syntax.count("\n", 0, position) + 1
        return InputError(tr("line {line}: {cause}", line=line, cause=cause))

    if word := _LONG_WORD.search(syntax):
        cause = tr("a key or a number is longer than {most} characters", most=LONGEST_WORD)
        raise refuse(word.start(), cause)
    if key := _DEEP_KEY.search(syntax):
        raise refuse(key.start(), tr("a key has more than {most} dotted parts", most=DEEPEST))
    # Each dot in a key opens a table.
    if sum(map(syntax.count, "[{.")) - len(_DECIMAL.findall(syntax)) > MOST_TABLES:
        raise InputError(tr("has more than {most} tables and lists", most=MOST_TABLES))
    if syntax.count(",") > MOST_LIST_ENTRIES:
        raise InputError(tr("has more than {most} entries in lists", most=MOST_LIST_ENTRIES))
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", syntax):
        depth += 1 if bracket[0] in "[{" else -1
        if depth < 0:
            return  # The parser stops here too, and says why.
        if depth > DEEPEST:
            cause = tr("lists or tables are nested more than {most} deep", most=DEEPEST)
            raise refuse(bracket.start(), cause)


def _placeholder(match: re.Match[str]) -> str:
    """A string becomes one letter, as it may be part of a key. Line numbers stay as they are."""
    return "" if match[0].startswith("#") else "s" + "\n" * match[0].count("\n")
