"""The service under kills, load and age, measured on real processes."""
