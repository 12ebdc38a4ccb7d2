"""Heuristics, which find good designs and prove nothing."""
