"""The levels of a diagram, from a graph or from path sets."""
