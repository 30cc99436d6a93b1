"""The user's folders and small preferences. A damaged file or a read-only folder never stops the program."""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Literal

from lnloss.atomic import replacing
from lnloss.errors import InputError
from lnloss_gui.theme import THEMES, ThemeName

_RECENT_FILES = 8


def folder(kind: Literal["settings", "cache", "recovery", "logs"]) -> Path:
    """The system's standard place, or LNLOSS_HOME/kind. It is made if it can be; writing there may still fail."""
    home = os.environ.get("LNLOSS_HOME")
    path = Path(home) / kind if home else _standard(kind, sys.platform)
    with suppress(OSError):
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def _standard(kind: str, platform: str) -> Path:
    def base(variable: str, usual: str) -> Path:
        return Path(os.environ.get(variable) or os.path.expanduser(f"~/{usual}")) / "lnloss"  # noqa: PTH111 (never raises)

    if platform == "win32":
        local = base("LOCALAPPDATA", "AppData/Local") / kind
        return base("APPDATA", "AppData/Roaming") if kind == "settings" else local
    if platform == "darwin":
        library = {"cache": "Caches", "logs": "Logs"}.get(kind, "Application Support")
        return Path.home() / "Library" / library / "lnloss" / kind
    if kind == "settings":
        return base("XDG_CONFIG_HOME", ".config")
    return base("XDG_CACHE_HOME", ".cache") if kind == "cache" else base("XDG_STATE_HOME", ".local/state") / kind


def theme() -> ThemeName:
    saved = _read("theme")
    return next((name for name in THEMES if name == saved), "system")


def set_theme(name: ThemeName) -> None:
    _write("theme", name)


def recent_files() -> list[Path]:
    """Newest first. They may be gone: asking an unplugged network drive would freeze the window."""
    saved = _read("recent")
    return [Path(each) for each in saved if isinstance(each, str)] if isinstance(saved, list) else []


def add_recent_file(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    _write("recent", [str(each) for each in paths][:_RECENT_FILES])


def forget_recent_file(path: Path) -> None:
    _write("recent", [str(each) for each in recent_files() if each != path.absolute()])


def last_folder() -> Path | None:
    saved = _read("folder")
    return Path(saved) if isinstance(saved, str) else None


def set_last_folder(path: Path) -> None:
    _write("folder", str(path))


def geometry() -> bytes:
    """For QWidget.restoreGeometry, which ignores the empty value that stands for none."""
    try:
        return bytes.fromhex(str(_read("geometry")))
    except ValueError:
        return b""


def set_geometry(saved: bytes | bytearray | memoryview) -> None:
    """Takes `window.saveGeometry().data()`."""
    _write("geometry", saved.hex())


# Each preference has its own file, read afresh each time, so that two running copies do not undo each other's changes.
# What could not be written lasts until the program closes.
_unsaved: dict[Path, object] = {}


def _read(name: str) -> object:
    path = folder("settings") / f"{name}.json"
    if path in _unsaved:
        return _unsaved[path]
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None


def _write(name: str, value: object) -> None:
    path = folder("settings") / f"{name}.json"
    try:
        with replacing(path) as file:
            file.write(json.dumps(value).encode())
        _unsaved.pop(path, None)
    except InputError:
        _unsaved[path] = value
