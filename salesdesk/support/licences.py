"""The libraries that salesdesk runs on, and their licences, from the installed packages."""

import re
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path


@dataclass(frozen=True)
class Library:
    name: str
    version: str
    licence: str

    def text(self) -> str:
        """The licence files that the library ships, or else its licence's name."""
        files = [
            file
            for file in metadata.files(self.name) or []
            if file.parts[0].endswith(".dist-info")
            and re.search("LICEN[CS]E|COPYING", str(file), re.I)
        ]
        found = [Path(str(file.locate())) for file in files]
        texts = [path.read_text("utf-8", "replace") for path in found if path.is_file()]
        return "\n\n".join(texts) or self.licence


def licences() -> list[Library]:
    found: dict[str, Library] = {}
    waiting = ["salesdesk", "psycopg"]
    while waiting:
        try:
            package = metadata.distribution(waiting.pop())
        except metadata.PackageNotFoundError:
            continue
        if package.name not in found:
            found[package.name] = Library(package.name, package.version, _licence_of(package))
            needed = [each for each in package.requires or [] if "extra ==" not in each]
            waiting += [re.split(r"[^\w.-]", each)[0] for each in needed]
    found.pop("salesdesk", None)
    return sorted(found.values(), key=lambda library: library.name.casefold())


def _licence_of(package: metadata.Distribution) -> str:
    fields = package.metadata
    stated = [*fields.get_all("License-Expression", []), *fields.get_all("License", [])]
    classified = [
        each.rpartition(" :: ")[2]
        for each in fields.get_all("Classifier", [])
        if each.startswith("License")
    ]
    # Some put the whole text where the name belongs.
    return str(next((each for each in stated + classified if 0 < len(each) < 80), ""))
