"""The Pareto front of delay against connections."""
