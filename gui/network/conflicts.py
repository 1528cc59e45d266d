"""The names and signs of a network's conflicts."""

from PySide6.QtCore import QCoreApplication

from meetpass.line.conflicts import ConflictKind as Sign
from meetpass.network.conflicts import ConflictKind, NetworkConflict, describe

from ..conflicts.model import Wording
from ..diagram import conflict_name
from ..figures import Figures

SIGNS: dict[ConflictKind, Sign] = {
    "occupied": "meet",
    "swap": "pass",
    "pair": "meet",
    "arc": "safety",
    "connection": "connection",
    "deadline": "capacity",
    "closure": "closure",
    "speed_restriction": "speed_restriction",
}


def kind_name(kind: ConflictKind) -> str:
    return {
        "occupied": QCoreApplication.translate("Network", "Overlap"),
        "swap": QCoreApplication.translate("Network", "Swap"),
        "pair": QCoreApplication.translate("Network", "Alternative pair"),
        "arc": QCoreApplication.translate("Network", "Fixed arc"),
        "deadline": QCoreApplication.translate("Network", "Latest start"),
    }.get(kind) or conflict_name(SIGNS[kind])


def wording(figures: Figures) -> Wording[NetworkConflict]:
    names = {kind: kind_name(kind) for kind in SIGNS}
    return Wording(
        heading=lambda conflict: f"{figures.time(conflict.time)}  {names[conflict.kind]}",
        sentence=describe,
        sign=lambda conflict: SIGNS[conflict.kind],
    )
