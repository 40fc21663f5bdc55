"""No feasible start: methods that reach feasibility and optimality together."""
