"""Example lines."""
