"""The list of conflicts beside the diagram."""

from .panel import ConflictPanel

__all__ = ["ConflictPanel"]
