"""The Meetpass application. It installs as `meetpass_gui` and holds no railway logic."""
