"""A spreadsheet-like table for any list of a line."""
