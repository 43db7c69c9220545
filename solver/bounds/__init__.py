"""Proven lower bounds on the objective. docs/bounds.md says why each one holds."""

from solver.bounds.proof import prove_bound

__all__ = ["prove_bound"]
