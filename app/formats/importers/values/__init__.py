"""Parsers for the value in one cell, as people write it."""
