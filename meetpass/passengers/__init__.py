"""Delay management: which trains wait for passengers, on track that can really take it."""
