"""The default algorithm: a population of plans, each improved by large neighbourhood search."""

from solver.mwoa.first_plans import compile_kernels
from solver.mwoa.population import Parts, search_plans

__all__ = ["Parts", "compile_kernels", "search_plans"]
