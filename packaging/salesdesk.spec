# PyInstaller's recipe. Run it through build.py.
import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

import salesdesk
from salesdesk.support.licences import licences

UNUSED_MODULES = [
    *(f"PySide6.Qt{name}" for name in "Network Qml Quick Sql Xml Designer Help DBus Test UiTools".split()),
    *(f"scipy.{name}" for name in "stats signal integrate interpolate ndimage io cluster odr datasets".split()),
    *(f"pyqtgraph.{name}" for name in "examples opengl flowchart console jupyter".split()),
    "numba.cuda",
    "tkinter",
    "setuptools",
    "matplotlib",
]
UNUSED_FILES = re.compile(
    r"Qt6(Network|Qml|Quick|Pdf|VirtualKeyboard|EglFS|EglFs)|opengl32sw|libgtk|libgdk"
    r"|plugins/(tls|networkinformation|egldeviceintegrations|generic)/"
    r"|q(eglfs|linuxfb|vnc|minimal|vkkhrdisplay|gtk3|pdf|tga|tiff|wbmp|icns|virtualkeyboard)"
    r"|translations/(?!qtbase_)|holidays/locale/(?!en_US/)"
)

# Alembic reads its scripts from disk, and the About box reads the libraries' licences.
data = collect_data_files("salesdesk")
# The calendar names holidays, and corrects the list, in English.
data += collect_data_files("holidays", includes=["locale/en_US/**/*.mo"])
data += collect_data_files("salesdesk.desk.store.migrations", include_py_files=True, excludes=["**/__pycache__"])
for name in ["salesdesk", *(library.name for library in licences())]:
    data += copy_metadata(name)

analysis = Analysis(
    [str(Path(salesdesk.__file__).with_name("__main__.py"))],
    datas=data,
    hiddenimports=[
        *collect_submodules("salesdesk"),
        *collect_submodules("holidays"),
        # SciPy loads these on first use.
        "scipy.sparse.linalg",
        "scipy.special",
        # Imported from compiled code, where PyInstaller cannot see it.
        "numba._devicearray",
        "psycopg",
        "psycopg_binary",
        "sqlalchemy.dialects.postgresql.psycopg",
    ],
    excludes=UNUSED_MODULES,
)


def wanted(files):
    return [each for each in files if not UNUSED_FILES.search(Path(each[0]).as_posix())]


# Elsewhere the window must open without a console, so the commands get a program of their own.
consoles = {"salesdesk": True} if sys.platform == "linux" else {"salesdesk": False, "salesdesk-cli": True}
icon = None if sys.platform == "linux" else str(Path(workpath).parent / "salesdesk.png")
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in consoles.items()
]
folder = COLLECT(*programs, wanted(analysis.binaries), wanted(analysis.datas), name="salesdesk", upx=False)
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="salesdesk.app",
        icon=icon,
        version=salesdesk.__version__,
        info_plist={"LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
