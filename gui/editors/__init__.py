"""The tables and dialogs in which a line is edited."""
