"""What the window shows while no line is open."""

from .screen import StartScreen

__all__ = ["StartScreen"]
