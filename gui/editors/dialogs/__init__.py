"""Dialogs that add to a line or change it."""
