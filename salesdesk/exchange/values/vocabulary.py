"""The word lists in resources/import."""

import tomllib
from collections.abc import Mapping
from functools import cache
from typing import Any

from salesdesk.exchange.values.cells import key_of
from salesdesk.support.folders import RESOURCES


@cache
def vocabulary(name: str) -> dict[str, Any]:
    return tomllib.loads((RESOURCES / "import" / f"{name}.toml").read_text(encoding="utf-8"))


def by_word(meanings: Mapping[Any, str]) -> dict[str, Any]:
    """Turns lists of words by meaning into meanings by `key_of` each word."""
    return {key_of(word): meaning for meaning, text in meanings.items() for word in text.split(",")}
