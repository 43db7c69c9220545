"""The default algorithm: whales as plans, in compiled kernels."""

from solver.mwoa.pod import Parts, search_plans

__all__ = ["Parts", "search_plans"]
