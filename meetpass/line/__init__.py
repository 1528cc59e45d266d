"""Single-track lines: their model, forecast and conflicts, and their search problem."""
