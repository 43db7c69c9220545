"""Benchmarks of the running service: crashes, load and a large database, on real processes."""
