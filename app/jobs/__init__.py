"""The queue, and the worker processes that solve what is in it."""
