"""Annealing over locally best designs, with moves that add or drop whole routes."""
