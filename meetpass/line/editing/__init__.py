"""Changes to a line. Each returns a new, consistent `Line` or raises `InputError`."""

from meetpass.line.editing.timing import lengthen_stop, shift_trains

__all__ = ["lengthen_stop", "shift_trains"]
