"""Other programs' timetables, in and out; see docs/importing.md.

A reader turns a file into a `Source`, and `building` turns a `Source` into a line.
"""
