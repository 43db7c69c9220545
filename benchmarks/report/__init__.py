"""Turns the stored results into docs/benchmarks.md: figures, verdicts on the targets, tables and plots."""
