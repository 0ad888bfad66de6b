"""Where things are kept. SALESDESK_HOME puts all of the user's folders in one place."""

import os
from pathlib import Path

import platformdirs

RESOURCES = Path(__file__).resolve().parent.parent / "resources"

# A built package carries the manual with it. A checkout has it in docs.
MANUAL = RESOURCES / "manual" if (RESOURCES / "manual").is_dir() else RESOURCES.parents[1] / "docs"

_platform = platformdirs.PlatformDirs("salesdesk", appauthor=False)


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("SALESDESK_HOME")
    folder = Path(home, name) if home else usual
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def data_folder() -> Path:
    return _folder("data", _platform.user_data_path)


def config_folder() -> Path:
    return _folder("config", _platform.user_config_path)


def cache_folder() -> Path:
    return _folder("cache", _platform.user_cache_path)


def log_folder() -> Path:
    return _folder("log", _platform.user_log_path)
