"""Headings known by the words they are made of, in any order and with or without spaces."""

from functools import cache
from itertools import accumulate
from typing import NamedTuple

from salesdesk.exchange.values.cells import key_of
from salesdesk.exchange.values.vocabulary import vocabulary

_LONGEST_WORD = 24

# For each place in a heading, the known words that begin there. None stands for a filler.
Spelling = list[list[tuple[int, str | None]]]


class Phrase(NamedTuple):
    needs: tuple[frozenset[str], ...]
    """A word from each."""
    allows: frozenset[str]
    """No others, so that “Payment due” and “Order type” are no due date and no order."""

    @classmethod
    def parse(cls, pattern: str) -> "Phrase":
        """resources/import/headings.toml describes the pattern."""
        groups = {part: words_of(tuple(part.lstrip("?").split("|"))) for part in pattern.split()}
        needs = tuple(group for part, group in groups.items() if not part.startswith("?"))
        return cls(needs, frozenset().union(*groups.values()))

    def matches(self, spelling: Spelling) -> bool:
        # By place in the heading, the sets of needs that some way of getting there has met.
        met: dict[int, set[int]] = {0: {0}}
        for start, steps in enumerate(spelling):
            for end, word in steps if start in met else ():
                if word is None or word in self.allows:
                    bits = sum(1 << i for i, group in enumerate(self.needs) if word in group)
                    met.setdefault(end, set()).update(before | bits for before in met[start])
        return (1 << len(self.needs)) - 1 in met.get(len(spelling), ())


def spell(parts: list[str], known: frozenset[str]) -> Spelling | None:
    """The ways to cut a heading's words into known ones. None if there is none."""
    key = "".join(parts)
    spelling: Spelling = [[] for _ in key]
    for part, end in zip(parts, accumulate(map(len, parts)), strict=True):
        if part in _fillers():
            spelling[end - len(part)].append((end, None))
    reached = {0}
    for start, steps in enumerate(spelling):
        if start in reached:
            ends = range(start + 1, min(start + _LONGEST_WORD, len(key)) + 1)
            steps += [(end, key[start:end]) for end in ends if key[start:end] in known]
            reached.update(end for end, _ in steps)
    return spelling if key and len(key) in reached else None


@cache
def words_of(names: tuple[str, ...]) -> frozenset[str]:
    listed = vocabulary("headings")["words"]
    groups = (words_of(tuple(listed[n].split())) if n.isupper() else {key_of(n)} for n in names)
    return frozenset().union(*groups)


@cache
def _fillers() -> frozenset[str]:
    return frozenset(vocabulary("headings")["fillers"].split())
