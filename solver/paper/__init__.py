"""The algorithms of Yang, Yang, Chen and Peng (2022) as published: `woa` and `mwoa-paper`."""

from solver.paper.search import search_random_keys

__all__ = ["search_random_keys"]
