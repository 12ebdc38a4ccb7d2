"""The solvers. Each takes a Problem and returns a Result."""
