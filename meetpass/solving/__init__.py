"""What solving a line and solving a network have in common."""
