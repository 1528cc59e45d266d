"""Timetables in spreadsheets, as people lay them out."""
