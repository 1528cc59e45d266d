"""What each table shows, and what a change to its cells means."""
