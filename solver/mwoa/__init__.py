"""The default algorithm: a population of plans, each improved by large neighbourhood search."""

from solver.mwoa.first_plans import compile_kernels
from solver.mwoa.parameters import Parts
from solver.mwoa.search import search_plans

__all__ = ["Parts", "compile_kernels", "search_plans"]
