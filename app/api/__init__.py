"""The HTTP API. It validates requests, stores them and answers. It never solves or loads Numba."""
