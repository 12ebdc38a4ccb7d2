"""Branch and bound on a Lagrangian bound, which docs/exact-solver.md derives."""
