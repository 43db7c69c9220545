"""Nearest neighbours."""

from solver.nearby.sweep import nearest_points

__all__ = ["nearest_points"]
