"""Making actions and menus."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar

from .theme import icon


def action(
    parent: QObject,
    text: str,
    run: Callable[[], object] | None = None,
    *,
    keys: str | QKeySequence.StandardKey | None = None,
    icon_name: str = "",
    tip: str = "",
) -> QAction:
    made = QAction(text, parent)
    if run is not None:
        made.triggered.connect(lambda: run())
    if isinstance(keys, str):
        made.setShortcut(QKeySequence(keys))
    elif keys is not None:
        made.setShortcuts(keys)
    if icon_name:
        made.setIcon(icon(icon_name))
    made.setIconText(text.replace("&", "").rstrip("…"))
    shortcut = made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    made.setToolTip((tip or made.iconText()) + (f" ({shortcut})" if shortcut else ""))
    made.setStatusTip(tip)
    return made


def fill(target: QMenu | QToolBar, entries: Iterable[QAction | None]) -> None:
    """None is a separator."""
    for entry in entries:
        if entry is None:
            target.addSeparator()
        else:
            target.addAction(entry)
