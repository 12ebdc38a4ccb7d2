"""Exact reliability: BAT, the decision diagram, and what is read off the diagram."""
