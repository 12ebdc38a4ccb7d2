"""Reliability-redundancy allocation on any network."""
