"""Other programs' timetables in the window: the preview of an import, and Export."""
