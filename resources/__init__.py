"""Icons and themes of the application."""
