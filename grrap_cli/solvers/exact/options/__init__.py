"""From a problem to the options of each subsystem."""
