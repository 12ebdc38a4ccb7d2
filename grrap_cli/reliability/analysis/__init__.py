"""Where a system is weak: its cuts, its paths and the importance of each subsystem."""
