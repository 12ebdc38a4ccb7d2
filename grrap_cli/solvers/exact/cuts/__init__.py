"""The bound for whole units: a linear program over the cuts of the system."""
