"""From a `Source` to a line: its corridor, its day, its missing times and its tracks."""
