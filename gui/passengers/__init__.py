"""Passengers: their demand, and which trains wait for them."""
