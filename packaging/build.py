#!/usr/bin/env python3
"""Builds the self-contained app for this system into dist/: python3 packaging/build.py

Everywhere that is an archive. Where dpkg-deb exists it is a Debian package too.
"""

import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"
ICON = ROOT / "resources" / "icons" / "salesdesk.svg"
PYTHON = BUILD / "environment" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

sys.path.insert(0, str(ROOT))
import run as launcher  # noqa: E402
from salesdesk import __version__  # noqa: E402


def call(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, cwd=BUILD)


def freeze() -> Path:
    """From a fresh environment, so that nothing else that is installed gets in."""
    venv.create(PYTHON.parent.parent, with_pip=True)
    call(PYTHON, "-m", "pip", "install", "--quiet", f"{ROOT}[package]")
    (BUILD / "work").mkdir()
    # PyInstaller turns a PNG into the icon formats of Windows and macOS.
    draw = "import sys; from PySide6.QtGui import QImageReader as R; r = R(sys.argv[1]); "
    draw += "r.setScaledSize(r.size() * 8); assert r.read().save(sys.argv[2])"
    call(PYTHON, "-c", draw, ICON, BUILD / "work" / "salesdesk.png")
    call(
        PYTHON,
        "-m",
        "PyInstaller",
        "--log-level=WARN",
        "--workpath=work",
        "--distpath=app",
        HERE / "salesdesk.spec",
    )
    return BUILD / "app" / ("salesdesk.app" if sys.platform == "darwin" else "salesdesk")


def archive(app: Path) -> Path:
    name = f"salesdesk-{__version__}-{platform.system()}-{platform.machine()}".lower()
    kind = "zip" if os.name == "nt" else "gztar"
    return Path(shutil.make_archive(str(DIST / name), kind, app.parent, app.name))


def debian_package(app: Path) -> Path:
    tree = BUILD / "debian"
    shutil.copytree(app, tree / "opt" / "salesdesk", symlinks=True)
    for source, folder in (
        (HERE / "salesdesk.desktop", "usr/share/applications"),
        (ICON, "usr/share/icons/hicolor/scalable/apps"),
    ):
        (tree / folder).mkdir(parents=True)
        shutil.copyfile(source, tree / folder / source.name)
    (tree / "usr" / "bin").mkdir()
    (tree / "usr" / "bin" / "salesdesk").symlink_to("/opt/salesdesk/salesdesk")
    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    needs = [
        f"libc6 (>= {platform.libc_ver()[1]})",
        "fonts-dejavu-core",
        *launcher.system_libraries(),
    ]
    control = {
        "Package": "salesdesk",
        "Version": __version__,
        "Architecture": architecture,
        "Maintainer": "salesdesk maintainers",
        "Section": "misc",
        "Priority": "optional",
        "Installed-Size": size_of(tree) // 1024,
        "Depends": ", ".join(needs),
        "Description": "quotes the delivery date that earns a make-to-order shop most",
    }
    (tree / "DEBIAN").mkdir()
    (tree / "DEBIAN" / "control").write_text("".join(f"{k}: {v}\n" for k, v in control.items()))
    package = DIST / f"salesdesk_{__version__}_{architecture}.deb"
    call("dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, package)
    return package


def size_of(path: Path) -> int:
    return sum(each.lstat().st_size for each in (path, *path.rglob("*")) if not each.is_dir())


def main() -> None:
    os.umask(0o022)
    missing = launcher.missing_system_packages()
    if sys.platform == "linux" and not shutil.which("objdump"):
        missing.append("binutils")
    if missing:
        launcher.install_system_packages(missing)
    shutil.rmtree(BUILD, ignore_errors=True)
    BUILD.mkdir()
    DIST.mkdir(exist_ok=True)
    app = freeze()
    made = [app, archive(app), *([debian_package(app)] if shutil.which("dpkg-deb") else [])]
    for path in made:
        print(f"{size_of(path) / 1e6:5.0f} MB  {path.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
