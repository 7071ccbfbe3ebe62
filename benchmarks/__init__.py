"""Measurements of speed and plan quality. docs/benchmarks.md says how to run them."""
