#!/usr/bin/env python3
"""Runs the tests on the lowest version of each dependency that pyproject.toml allows.

python3 packaging/lowest_versions.py [ARGS]   ARGS go to pytest

The environment is build/lowest, apart from .venv. Use the oldest Python that salesdesk supports:
old releases have no wheels for a new one.
"""

import re
import subprocess
import sys
import tomllib
import venv
from itertools import chain
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / "build" / "lowest"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def lowest_versions() -> list[str]:
    """Each lower bound as a pin: `numba>=0.62,<0.69` gives `numba==0.62`."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = chain(project["dependencies"], *project["optional-dependencies"].values())
    bounds = (re.match(r"([\w.-]+)[^;]*>=\s*([\w.]+)", each) for each in requirements)
    return [f"{bound[1]}=={bound[2]}" for bound in bounds if bound]


def main(arguments: list[str]) -> int:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    pins = ENVIRONMENT / "constraints.txt"
    pins.write_text("\n".join(lowest_versions()), encoding="utf-8")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    wanted = ["--only-binary=:all:", "--constraint", pins, "--editable", f"{ROOT}[dev]"]
    failed = subprocess.call([*pip, *wanted])
    return failed or subprocess.call([PYTHON, "-m", "pytest", *arguments], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
