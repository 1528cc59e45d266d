"""Where the application keeps the journal of a line's day."""

import hashlib
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QSettings

from meetpass.line.model import Line

from .. import plain
from ..folders import data_folder


def journal_of(line: Line, file: Path | None) -> Path:
    """It is there for as long as the day has not been ended."""
    own = _named_after(line, file)
    inherited = Path(str(QSettings().value(f"journals/{own.stem[-12:]}", own)))
    return inherited if inherited.exists() else own


def hand_on(journal: Path, line: Line, file: Path | None) -> None:
    """A line that is renamed or saved elsewhere during its day keeps its journal."""
    if journal_of(line, file) != journal:
        settings = QSettings()
        settings.setValue(f"journals/{_named_after(line, file).stem[-12:]}", str(journal))
        settings.sync()


def _named_after(line: Line, file: Path | None) -> Path:
    known_as = str(file.resolve()) if file else repr((line.name, list(line.meetpoint_numbers)))
    digest = hashlib.sha256(known_as.encode(errors="replace")).hexdigest()[:12]
    name = plain.file_name(file.stem if file else "day")[:40]
    return data_folder() / "journals" / f"{name}-{digest}.jsonl"


def put_away(journal: Path) -> Path:
    """Keep it as the record of a day that has ended."""
    moment = f"{datetime.now():%Y-%m-%d-%H%M%S-%f}"[:-3]
    return journal.rename(journal.with_name(f"{journal.stem}-{moment}.jsonl"))
