"""Trade-offs between plans: indicators, the Pareto front, a MILP, and efficiency ranking."""
