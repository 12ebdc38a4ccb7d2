"""Speed, memory and solution quality. Run with `make bench`; docs/benchmarks.md has the figures."""
