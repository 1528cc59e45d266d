"""The list of conflicts beside the diagram."""

from .model import LINE_WORDING
from .panel import ConflictPanel

__all__ = ["LINE_WORDING", "ConflictPanel"]
