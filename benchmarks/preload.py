"""Imported once by the process that trials are forked from, so that no trial spends time loading code."""

import gc

from benchmarks import product, trial  # noqa: F401

product.load_code()
gc.freeze()
