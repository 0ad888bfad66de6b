#!/usr/bin/env python3
"""Sets up what is missing, then runs salesdesk from this checkout.

python3 run.py              opens the window; other arguments go to salesdesk
python3 run.py test [ARGS]  runs the tests with no screen; ARGS go to pytest
"""

from __future__ import annotations

import ctypes
import hashlib
import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)
SYSTEM_LIBRARIES = ROOT / "packaging" / "system-libraries.txt"


def system_libraries() -> dict[str, str]:
    """By Debian package, a library that it provides."""
    lines = SYSTEM_LIBRARIES.read_text().splitlines()
    return dict(line.split() for line in lines if not line.startswith("#"))


def missing_system_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    missing = []
    for package, library in system_libraries().items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    fonts = Path("/usr/share/fonts")
    if not any(next(fonts.rglob(kind), None) for kind in ("*.ttf", "*.otf", "*.ttc")):
        missing.append("fonts-dejavu-core")
    return missing


def install_system_packages(packages: list[str]) -> None:
    """Where this needs no password. Otherwise say what to run."""
    if not shutil.which("apt-get"):
        print(f"salesdesk may need your system's equivalents of: {' '.join(packages)}")
        return
    sudo = [] if os.geteuid() == 0 else ["sudo", "-n"]
    if not sudo or (shutil.which("sudo") and succeeds([*sudo, "true"], quietly=True)):
        print(f"Installing {' '.join(packages)}", flush=True)
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        succeeds([*apt, "update"])
        if succeeds([*apt, "install", "-y", "--no-install-recommends", *packages]):
            return
    sys.exit(f"Run this, then try again:\n\n  sudo apt-get install {' '.join(packages)}")


def install_python_packages(extra: str, needed: bool) -> None:
    """Skipped while pyproject.toml is as it was. Unless `needed`, the extra may fail."""
    recipe = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == recipe:
        return
    if not (PYTHON.exists() and succeeds([str(PYTHON), "-m", "pip", "--version"], quietly=True)):
        if importlib.util.find_spec("ensurepip") is None:
            install_system_packages(["python3-venv"])
        venv.create(ENVIRONMENT, with_pip=True, clear=True, symlinks=os.name != "nt")
    print("Installing salesdesk into .venv. The first time takes a minute or two.", flush=True)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # The newest release may have no wheel for this computer, as numba has none for Intel Macs.
    pip += ["--prefer-binary", "--editable"]
    if not succeeds([*pip, f"{ROOT}[{extra}]"], quietly=not needed):
        if needed or not succeeds([*pip, str(ROOT)]):
            sys.exit("The installation failed; pip says why above.")
        print("PostgreSQL's driver could not be installed. Desks in files work without it.")
    stamp.write_text(recipe)


def succeeds(command: list[str], quietly: bool = False) -> bool:
    return subprocess.run(command, capture_output=quietly, check=False).returncode == 0


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("salesdesk needs Python 3.11 or later.")
    testing = arguments[:1] == ["test"]
    if missing := missing_system_packages():
        install_system_packages(missing)
    install_python_packages("dev" if testing else "postgresql", needed=testing)
    if testing:
        pytest = [str(PYTHON), "-m", "pytest", "--numprocesses=2", "--dist=worksteal"]
        return subprocess.call([*pytest, *arguments[1:]], cwd=ROOT)
    command = [str(PYTHON), "-m", "salesdesk", *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
