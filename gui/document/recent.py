"""The files that were last opened or saved."""

from pathlib import Path

from PySide6.QtCore import QSettings

_KEY = "files/recent"
_KEPT = 10


def recent_files() -> list[Path]:
    stored = QSettings().value(_KEY)
    # An INI file gives a list of one back as a string.
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if name and isinstance(name, str)]


def remember(path: Path) -> None:
    _store([path, *(other for other in recent_files() if other != path)][:_KEPT])


def forget(path: Path) -> None:
    _store([other for other in recent_files() if other != path])


def forget_all() -> None:
    QSettings().remove(_KEY)


def _store(paths: list[Path]) -> None:
    QSettings().setValue(_KEY, [str(path) for path in paths])
