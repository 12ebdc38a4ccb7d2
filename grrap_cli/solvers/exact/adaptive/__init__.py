"""The bound from a designer who may wait to see which subsystems fail."""
