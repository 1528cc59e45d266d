"""The open work: its line, its history, its solutions and its files."""

from .document import Document

__all__ = ["Document"]
