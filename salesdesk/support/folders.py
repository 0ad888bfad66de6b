"""Where things are kept. SALESDESK_HOME puts all of the user's folders in one place."""

import os
from contextlib import suppress
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parents[1]
# A built package carries the resources and the manual inside it. A checkout has them beside it.
_BUILT = (_PACKAGE / "resources" / "manual").is_dir()
RESOURCES = (_PACKAGE if _BUILT else _PACKAGE.parent) / "resources"
MANUAL = RESOURCES / "manual" if _BUILT else _PACKAGE.parent / "docs"

_platform = platformdirs.PlatformDirs("salesdesk", appauthor=False)


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("SALESDESK_HOME")
    folder = Path(home, name) if home else usual
    # Much works without these folders. Whatever must write in one reports its own failure.
    with suppress(OSError):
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
