"""Independent ways to the reliability, for `grrap check` and `grrap enumerate`."""
