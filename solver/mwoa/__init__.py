"""The default algorithm: whales as plans, in compiled kernels."""

from solver.mwoa.pod import Parts, search_plans
from solver.mwoa.warming import compile_kernels

__all__ = ["Parts", "compile_kernels", "search_plans"]
